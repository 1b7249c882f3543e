// The kernels of everything around the weights: conditioning, trees and blending. Counts are a multiple of
// stage_block, and an output may be the very plane of an input.
//
// A step holds the settings as they were `given`, and what is `derived` from them once for all characters. The
// reference reads only the first, so that it checks the second.
#pragma once

#include "crowdblend/conditioning.hpp"
#include "crowdblend/playback.hpp"
#include "kernels/kernel.hpp"

namespace crowdblend::detail {

/// An invalid value. As a smoothed parameter or a position, it makes the next update start afresh.
inline constexpr float no_value = 1e30f;

template <class T>
struct PlanePair {
  T* x;
  T* y;
};

/// One step of a following facing.
struct Turn {
  Following given;
  float dt;
  /// Of the most that it may turn, up to a half turn.
  struct {
    float cosine;
    float sine;
  } derived;
};

/// Each returns the number of invalid inputs, which it takes as 0. Those with `if_invalid` write that for them.
struct ConditioningKernels {
  std::size_t (*to_local)(Batch velocity, PlanePair<const float> facing, float scale, float if_invalid,
                          PlanePair<float> out);
  std::size_t (*follow)(const Turn& turn, Batch velocity, PlanePair<float> facing);
  std::size_t (*dead_zone)(DeadZone zone, Batch inputs, float if_invalid, PlanePair<float> out);
  /// Of `axis`, only wrapping counts.
  std::size_t (*smooth)(float speed, float dt, const AxisMap& axis, const float* target, std::size_t count,
                        float* value);
};

/// The values that count as valid, with both ends.
struct ValidRange {
  float lowest = -max_input;
  float highest = max_input;
};

struct TreeKernels {
  bool (*all_valid)(ValidRange range, const float* values, std::size_t count);
  /// Sets `flags` to 1 where the value is not valid.
  void (*flag_invalid)(ValidRange range, const float* values, std::size_t count, float* flags);
  std::size_t (*count_positive)(const float* values, std::size_t count);
  /// The weight of a direct clip: its parameter if that is valid and positive, else 0. Also adds it to `sums`.
  void (*direct)(const float* values, std::size_t count, float* weights, float* sums);
  /// Divides each factor by its sum where that exceeds 1.
  void (*limit)(const float* sums, std::size_t count, float* factors);
  /// The product, but at most max_input.
  void (*multiply)(const float* weights, const float* factors, std::size_t count, float* out);
};

/// What the Highway kernels make of a smoothing and a time step.
struct BlendFactors {
  enum class Kind { lerp, linear, spring };
  Kind kind;
  /// For `lerp`, the share of the way that is left. For `linear`, dt over the duration.
  float progress;
  /// The weights are divided by their sum afterwards.
  bool renormalizes;
  /// For `spring`: how the new offset from the target and the new rate follow from the old ones.
  float offset_from_offset = 0;
  float offset_from_rate = 0;
  float rate_from_offset = 0;
  float rate_from_rate = 0;
  /// The most that this step moves a weight, up to 1.
  float top_speed = 1;
  /// Every weight is at its target after this step. A spring is not there yet when its top speed reaches 1.
  bool snaps = true;
};

/// One step of blending to target.
struct BlendStep {
  Smoothing given;
  float dt;
  WeightSum sum;
  BlendFactors derived;
};

struct BlendPlanes {
  Planes<const float> targets;
  Planes<float> weights;
  Planes<float> rates;
  std::size_t clip_count;
};

using BlendKernel = void (*)(const BlendStep& step, BlendPlanes planes, std::size_t count);

}  // namespace crowdblend::detail
