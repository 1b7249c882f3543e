#include "src/crowd/settings.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "src/batch/checks.hpp"

namespace crowdblend::detail {
namespace {

/// Smoothing over fewer seconds than this snaps to the target.
constexpr float shortest_time = 1e-6f;

CallResult<> require_finite_and_not_negative(const char* name, float value) {
  if (value >= 0 && std::isfinite(value)) return Done{};
  return call_error(ErrorCode::invalid_argument, "%s is %g; it must be finite and not negative", name,
                    static_cast<double>(value));
}

/// A spring step of this much progress leaves nothing that a float can hold.
constexpr double instant_progress = 200;

// The system's exp, cos and sin differ between machines in the last bit, so these are series of our own.

/// For x in [0, instant_progress].
double exp_of_minus(double x) {
  constexpr int halvings = 10;
  double value = 1;
  for (int term = 12; term > 0; --term) value = 1 - x / (1 << halvings) / term * value;
  for (int i = 0; i < halvings; ++i) value *= value;
  return value;
}

/// cos x for a `parity` of 0, and sin(x) / x for 1. For x in [0, pi].
double alternating_series(double x, int parity) {
  double value = 1;
  for (int term = 28 + parity; term > 1; term -= 2) value = 1 - x * x / (term * (term - 1)) * value;
  return value;
}

BlendFactors spring_factors(float time, float dt, bool normalized) {
  const double omega = 2.0 / std::max(time, shortest_time);
  const double progress = time < shortest_time ? instant_progress : std::min(omega * dt, instant_progress);
  const double decay = exp_of_minus(progress);
  return {BlendFactors::Kind::spring,
          0,
          normalized,
          static_cast<float>((1 + progress) * decay),
          static_cast<float>(dt * decay),
          static_cast<float>(-omega * progress * decay),
          static_cast<float>((1 - progress) * decay)};
}

BlendFactors blend_factors(const Smoothing& smoothing, float dt, bool normalized) {
  using Kind = BlendFactors::Kind;
  if (smoothing.mode == SmoothingMode::spring) return spring_factors(smoothing.value, dt, normalized);
  if (smoothing.mode == SmoothingMode::lerp) return {Kind::lerp, 1 - std::min(smoothing.value * dt, 1.0f), normalized};
  if (smoothing.mode == SmoothingMode::none || smoothing.value < shortest_time) return {Kind::lerp, 0, false};
  constexpr double farther_than_any_weights = 1e30;
  return {Kind::linear, static_cast<float>(std::min(double{dt} / smoothing.value, farther_than_any_weights)),
          normalized};
}

double top_speed(const Smoothing& smoothing, double dt) {
  if (smoothing.mode == SmoothingMode::lerp) return smoothing.value * dt;
  if (smoothing.mode == SmoothingMode::none || smoothing.value < shortest_time) return 1;
  // A spring that starts at rest is fastest after half its time.
  return dt / smoothing.value * (smoothing.mode == SmoothingMode::spring ? 2 / std::numbers::e : 1);
}

}  // namespace

CallResult<> check_dt(float dt) noexcept { return require_finite_and_not_negative("dt", dt); }

CallResult<> check_input_speed(float speed) noexcept {
  return require_finite_and_not_negative("the input smoothing speed", speed);
}

CallResult<> check_phase(float phase) noexcept {
  if (phase >= 0 && phase < 1) return Done{};
  return call_error(ErrorCode::invalid_argument, "phase is %g; it must be in [0, 1)", static_cast<double>(phase));
}

CallResult<> check_scale(float scale) noexcept {
  if (std::abs(scale) <= max_coordinate) return Done{};
  return call_error(ErrorCode::invalid_argument, "the unit scale is %g; it must be finite and within ±1e6",
                    static_cast<double>(scale));
}

CallResult<> check(const Following& following) noexcept {
  if (following.turn_rate >= 0) return require_finite_and_not_negative("following.min_speed", following.min_speed);
  return call_error(ErrorCode::invalid_argument, "following.turn_rate is %g; it must be 0 or more",
                    static_cast<double>(following.turn_rate));
}

CallResult<> check(const DeadZone& dead_zone) noexcept {
  if (dead_zone.length < InputLength::keep || dead_zone.length > InputLength::unit) {
    return call_error(ErrorCode::invalid_argument, "dead_zone.length is %d, which is no InputLength",
                      static_cast<int>(dead_zone.length));
  }
  return require_finite_and_not_negative("dead_zone.radius", dead_zone.radius);
}

CallResult<> check(const Smoothing& smoothing) noexcept {
  if (smoothing.mode < SmoothingMode::none || smoothing.mode > SmoothingMode::spring) {
    return call_error(ErrorCode::invalid_argument, "smoothing.mode is %d, which is no SmoothingMode",
                      static_cast<int>(smoothing.mode));
  }
  return require_finite_and_not_negative("smoothing.value", smoothing.value);
}

Turn turn_for(const Following& following, float dt) noexcept {
  const double wanted = std::isinf(following.turn_rate) ? std::numbers::pi : double{following.turn_rate} * dt;
  const double angle = std::min(wanted, std::numbers::pi);
  return {following,
          dt,
          {static_cast<float>(alternating_series(angle, 0)), static_cast<float>(angle * alternating_series(angle, 1))}};
}

BlendStep blend_step(const Smoothing& smoothing, float dt, WeightSum sum) noexcept {
  BlendStep step{smoothing, dt, sum, blend_factors(smoothing, dt, sum == WeightSum::one)};
  step.derived.top_speed = static_cast<float>(std::min(top_speed(smoothing, dt), 1.0));
  // After ten times its time, a spring has less of the way left than a float can show.
  step.derived.snaps = step.derived.top_speed == 1 && (smoothing.mode != SmoothingMode::spring ||
                                                       smoothing.value < shortest_time || dt >= 10 * smoothing.value);
  return step;
}

}  // namespace crowdblend::detail
