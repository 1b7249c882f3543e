// The floor: loops that read x and y and write x + y to every plane. No kernel can do less.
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

struct FloorLoop {
  const char* name;
  void (*run)(FloorPlanes planes);
};

inline constexpr std::size_t floor_loop_count = 4;

struct FloorLoops {
  FloorLoop loops[floor_loop_count];
};

extern const FloorLoops floor_avx2;
extern const FloorLoops floor_avx512;

}  // namespace crowdblend::bench
