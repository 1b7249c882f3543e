// The kernels of everything around the weights: conditioning, trees and playback. Counts are a multiple of
// stage_block, and an output may be the very plane of an input.
#pragma once

#include "kernels/kernel.hpp"
#include "kernels/tables/timing.hpp"

namespace crowdblend::detail {

inline constexpr std::size_t stage_block = 16;

template <class T>
struct PlanePair {
  T* x;
  T* y;
};

/// One step of a following facing.
struct Turn {
  float min_speed;
  /// The most radians that it may turn, up to pi, with that angle's cosine and sine.
  double angle;
  float cosine;
  float sine;
};

struct LengthRule {
  float dead_radius;
  /// Outside the dead zone, lengths are clamped to this range.
  float shortest;
  float longest;
};

/// Each returns the number of invalid inputs, which it takes as 0.
struct ConditioningKernels {
  std::size_t (*to_local)(Batch velocity, PlanePair<const float> facing, float scale, PlanePair<float> out);
  std::size_t (*follow)(const Turn& turn, Batch velocity, PlanePair<float> facing);
  std::size_t (*dead_zone)(const LengthRule& rule, Batch inputs, PlanePair<float> out);
  /// Moves `share` of the way. Of `axis`, only wrapping counts.
  std::size_t (*smooth)(float share, const AxisMap& axis, const float* target, std::size_t count, float* value);
};

struct TreeKernels {
  bool (*all_valid)(const float* values, std::size_t count);
  /// Sets `flags` to 1 where the value is not a valid input.
  void (*flag_invalid)(const float* values, std::size_t count, float* flags);
  std::size_t (*count_positive)(const float* values, std::size_t count);
  /// The weight of a direct clip: its parameter if that is valid and positive, else 0. Also adds it to `sums`.
  void (*direct)(const float* values, std::size_t count, float* weights, float* sums);
  /// Divides each factor by its sum where that exceeds 1.
  void (*limit)(const float* sums, std::size_t count, float* factors);
  /// The product, but at most max_input.
  void (*multiply)(const float* weights, const float* factors, std::size_t count, float* out);
};

/// In `lerp` and `spring`, a weight under this whose target is 0 becomes 0.
inline constexpr float faded_out = 1e-5f;

/// A spring step of this much progress leaves nothing that a float can hold.
inline constexpr double instant_progress = 200;

/// One step of blending to target.
struct BlendStep {
  enum class Kind { lerp, linear, spring };
  Kind kind;
  /// For `lerp`, the share of the way. For `linear`, dt over the duration. For `spring`, omega times dt.
  double progress;
  double dt;
  /// Weights sum to 1, and are kept so.
  bool normalized;
  /// For `spring`: how the new offset from the target and the new rate follow from the old ones.
  float offset_from_offset = 0;
  float offset_from_rate = 0;
  float rate_from_offset = 0;
  float rate_from_rate = 0;
};

struct BlendPlanes {
  Planes<const float> targets;
  Planes<float> weights;
  Planes<float> rates;
  std::size_t clip_count;
};

struct PlaybackKernels {
  void (*blend)(const BlendStep& step, BlendPlanes planes, std::size_t count);
  void (*advance)(const Timing& timing, float dt, Planes<const float> weights, std::size_t count, float* phases,
                  float* durations);
  /// For one slot.
  void (*times)(const Timing& timing, const float* phases, const std::uint32_t* clips, std::size_t count, float* times);
};

}  // namespace crowdblend::detail
