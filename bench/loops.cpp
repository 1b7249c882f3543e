// This file calls only C's functions and its own. An inline function that other files share, such as std::min, could be
// linked from here into all of them, with this CPU's instructions and this file's arithmetic.
#include "bench/loops.hpp"

#include <math.h>

// The planes do not overlap, which the compiler cannot know.
#ifdef __clang__
#define INDEPENDENT_ITERATIONS _Pragma("clang loop vectorize(assume_safety)")
#else
#define INDEPENDENT_ITERATIONS _Pragma("GCC ivdep")
#endif

namespace crowdblend::bench {
namespace {

/// Characters whose intermediate values are kept on the stack. Short loops keep more of them in flight than one long
/// one.
constexpr std::size_t block = 256;

/// In turns, clockwise from ahead. The polynomial is within 2e-6 radians of the arctangent.
inline float heading_of(float x, float y) {
  const float across = fabsf(x);
  const float along = fabsf(y);
  const float t = fminf(across, along) / fmaxf(fmaxf(across, along), 1e-20f);
  const float s = t * t;
  const float high_terms = -0.11643287f + s * (0.05265332f - s * 0.01172120f);
  const float radians = t * (0.99997726f + s * (-0.33262347f + s * (0.19354346f + s * high_terms)));
  const float in_octant = radians * 0.15915494f;
  const float in_quadrant = across > along ? 0.25f - in_octant : in_octant;
  return copysignf(y < 0 ? 0.5f - in_quadrant : in_quadrant, x);
}

/// The same angle within half a turn of 0.
inline float wrapped(float turns) { return turns - rintf(turns); }

}  // namespace

void prepare_loops(LoopSpace& space) {
  for (int clip = 1; clip < loop_clips; ++clip) {
    space.radius[clip] = sqrtf(space.x[clip] * space.x[clip] + space.y[clip] * space.y[clip]);
    space.angle[clip] = heading_of(space.x[clip], space.y[clip]);
  }
  for (int clip = 1; clip < loop_clips; ++clip) {
    const int next = clip + 1 < loop_clips ? clip + 1 : 1;
    space.slope_after[clip] = 1 / wrapped(space.angle[next] - space.angle[clip]);
    space.slope_before[next] = -space.slope_after[clip];
  }
}

void loops_angular(const LoopSpace& space, const LoopPlanes& planes) {
  const LoopSpace clips = space;  // No store can change a copy.
  const std::size_t stride = planes.stride;
  for (std::size_t first = 0; first < planes.characters; first += block) {
    const std::size_t count = planes.characters - first < block ? planes.characters - first : block;
    const float* x = planes.x + first;
    const float* y = planes.y + first;
    float* weights = planes.weights + first;
    float headings[block];
    float speeds[block];
    for (std::size_t i = 0; i < count; ++i) {
      headings[i] = heading_of(x[i], y[i]);
      speeds[i] = sqrtf(x[i] * x[i] + y[i] * y[i]);
    }
    INDEPENDENT_ITERATIONS
    for (std::size_t i = 0; i < count; ++i) {
      float hats[loop_clips];
      float reach = 0;
      for (int clip = 1; clip < loop_clips; ++clip) {
        const float turn = wrapped(headings[i] - clips.angle[clip]);
        hats[clip] = fmaxf(0, fminf(1 - turn * clips.slope_after[clip], 1 - turn * clips.slope_before[clip]));
        reach += hats[clip] * clips.radius[clip];
      }
      const float moving = fminf(1, speeds[i] / reach);
      weights[i] = 1 - moving;
      for (int clip = 1; clip < loop_clips; ++clip) weights[clip * stride + i] = hats[clip] * moving;
    }
  }
}

void loops_idw(const LoopSpace& space, const LoopPlanes& planes) {
  const LoopSpace clips = space;
  const auto [x, y, weights, stride, count] = planes;
  INDEPENDENT_ITERATIONS
  for (std::size_t i = 0; i < count; ++i) {
    float inverses[loop_clips];
    float sum = 0;
    for (int clip = 0; clip < loop_clips; ++clip) {
      const float dx = x[i] - clips.x[clip];
      const float dy = y[i] - clips.y[clip];
      inverses[clip] = 1 / (dx * dx + dy * dy + 1e-12f);  // An input on a clip needs no branch.
      sum += inverses[clip];
    }
    const float scale = 1 / sum;
    for (int clip = 0; clip < loop_clips; ++clip) weights[clip * stride + i] = inverses[clip] * scale;
  }
}

}  // namespace crowdblend::bench
