// From target weights to "sample these clips, at these times, with these weights", over state that the caller owns.
// A Crowd runs these itself, in this order.
//
// The calls borrow views of any layout, never allocate or throw, and change nothing when they refuse. They fail with
// `size_mismatch` if views disagree, and with `invalid_argument` for a setting outside its range or a `dt` (seconds)
// that is negative or not finite. Weights that they read must be finite and not negative, as evaluate() writes them;
// others spoil that character's result alone. Views of more than 256 columns must be aligned planes of a multiple of
// 16 characters, or the call fails with `limit_exceeded`.
#pragma once

#include "crowdblend/blend_tree.hpp"

namespace crowdblend {

enum class SmoothingMode {
  none = 0,    ///< Weights are their targets.
  lerp = 1,    ///< Each step covers clamp(value * dt, 0, 1) of the way.
  linear = 2,  ///< At constant speed, so that any change is done within `value` seconds.
  spring = 3,  ///< Critically damped, with no jump in speed. About 90% is done after twice `value` seconds.
};

/// How weights move toward their targets: straight, so that a clip that is 0 in both stays exactly 0.
///
/// `spring` follows a critically damped spring with omega = 2 / value exactly. `linear` measures a change as half the
/// sum of |target - weight|, which is 1 for a complete one. With WeightSum::any it takes the largest |target - weight|
/// if that is less.
///
/// `lerp` and `spring` would never quite arrive, so a weight under 1e-5 whose target is 0 becomes 0. A spring that
/// would swing below 0 stops there. With WeightSum::one, the other weights are then scaled to sum to 1 again.
struct Smoothing {
  SmoothingMode mode = SmoothingMode::none;
  /// For `lerp`, a speed per second. For `linear` and `spring`, seconds, where anything under 1e-6 snaps. Finite and
  /// not negative.
  float value = 0.2f;
};

/// Whether each character's weights sum to 1. They do unless a tree has a `direct` space.
enum class WeightSum { one = 0, any = 1 };

/// The state of blend_to_target(). Start a character at its target, with rates of 0.
struct BlendState {
  WeightView weights{};
  /// Weight per second, in the shape of `weights`. Only `spring` uses it; it may be empty otherwise.
  Matrix<float> rates{};
  WeightSum sum = WeightSum::one;
};

/// Moves the weights one step toward their targets. A finished fade ends at exactly 0.
CallResult<> blend_to_target(const Smoothing& smoothing, float dt, const Matrix<const float>& targets,
                             const BlendState& state, const Options& options = {}) noexcept;

/// Advances each character's phase, in [0, 1), by dt over its blended duration: the weighted mean of its leaves'
/// duration / |speed|, in seconds. A `ping_pong` leaf counts twice its duration, and a `once` leaf only the
/// part that it plays. Leaves that are not synced, or have no duration or speed, are left out; if none is left, the
/// phase holds and the duration is 0. `durations` receives it, and may be empty.
CallResult<> advance_phase(const BlendTree& tree, float dt, const Matrix<const float>& weights, Strided<float> phases,
                           Strided<float> durations = {}, const Options& options = {}) noexcept;

/// Writes each character's heaviest clips, as evaluate_active() does.
CallResult<> select_active(const Matrix<const float>& weights, const ActiveView& active,
                           Truncation truncation = Truncation::plain, const Options& options = {}) noexcept;

/// Writes where to sample each of `clips` (1 to 8 columns), in seconds from its start, for phases in [0, 1): frac(phase
/// + offset) * duration, with the phase negated for a negative speed and left out for a speed of 0. A `once` leaf goes
/// from its offset to its end in one cycle, and a `ping_pong` one turns back; for those, and leaves that are not
/// synced, pass their own position in cycles as the phase. An index past the last leaf reads that.
///
/// At a negative speed, a `once` leaf plays back to its start, from its offset or, if that is 0, from its end.
CallResult<> clip_times(const BlendTree& tree, Strided<const float> phases, const Matrix<const std::uint32_t>& clips,
                        const Matrix<float>& times, const Options& options = {}) noexcept;

}  // namespace crowdblend
