// The floor: loops that read x and y and write x + y to every plane. No kernel can do less.
// A frame's floor adds x + y to some of the planes instead, as a crowd reads and writes what it keeps.
// Which order of stores is fastest depends on the size and the CPU, so there are several, and the best one counts.
#pragma once

#include <cstddef>

namespace crowdblend::bench {

/// Every plane starts on a cache line and is padded to a whole one.
struct FloorPlanes {
  const float* x;
  const float* y;
  float* weights;
  /// Floats from one plane to the next.
  std::size_t stride;
  std::size_t clips;
  std::size_t characters;
};

/// The planes that a crowd of 9 clips with a spring keeps (weights, their rates, the phase), and those that it only
/// writes (the duration, and four slots of clip, weight and time).
inline constexpr std::size_t frame_updated_planes = 19;
inline constexpr std::size_t frame_written_planes = 13;

struct FloorLoop {
  const char* name;
  void (*run)(FloorPlanes planes);
  /// The same order, but adds to the first frame_updated_planes.
  void (*run_frame)(FloorPlanes planes);
};

inline constexpr std::size_t floor_loop_count = 4;

/// The floor of posing a crowd: each character's pose is the sum of its frames, which start on cache lines.
struct FloorPoses {
  /// For each character, the first frame of each of its pairs. The second is `step` floats on.
  const float* const* frames;
  std::size_t pairs;
  std::size_t step;
  /// Of one pose. At least a cache line's.
  std::size_t floats;
  std::size_t characters;
  float* out;
};

/// The floor of a crowd's matrices: it only stores them. `out` starts on a cache line, and `floats` fills whole ones.
struct FloorFill {
  const char* name;
  void (*run)(float* out, std::size_t floats);
};

struct FloorLoops {
  FloorLoop loops[floor_loop_count];
  /// For 2 or 4 pairs.
  void (*sum_frames)(FloorPoses poses);
  FloorFill fills[2];
};

extern const FloorLoops floor_avx2;
extern const FloorLoops floor_avx512;

}  // namespace crowdblend::bench
