// The rival that a capable user would write: plain loops over planes, left to the compiler's vectoriser at -O3
// -march=native -ffast-math. It is written for one space, of idle and eight directions, and checks no input.
#pragma once

#include <cstddef>

namespace crowdblend::bench {

/// Known to the compiler, so that the loops over the clips unroll into registers.
inline constexpr int loop_clips = 9;

/// Idle is first, and the other clips go clockwise round it, less than half a turn apart.
struct LoopSpace {
  float x[loop_clips];
  float y[loop_clips];
  // prepare_loops() fills in the rest.
  float radius[loop_clips];
  /// In turns, clockwise from ahead.
  float angle[loop_clips];
  /// The slopes of the clip's hat function, towards the next clip and the one before.
  float slope_after[loop_clips];
  float slope_before[loop_clips];
};

struct LoopPlanes {
  const float* x;
  const float* y;
  float* weights;
  /// Floats from one clip's plane to the next.
  std::size_t stride;
  std::size_t characters;
};

void prepare_loops(LoopSpace& space);
void loops_angular(const LoopSpace& space, const LoopPlanes& planes);
void loops_idw(const LoopSpace& space, const LoopPlanes& planes);

}  // namespace crowdblend::bench
