// From a simulation's velocities to a blend space's inputs, over state that the caller owns. A Crowd runs these itself.
//
// The calls borrow views of any layout, never allocate or throw, and change nothing when they refuse. They fail with
// `size_mismatch` if views disagree, and with `invalid_argument` for a setting outside its range or a `dt` (seconds)
// that is negative or not finite. Each counts the characters whose input was invalid, and takes that input as 0.
#pragma once

#include <optional>

#include "crowdblend/evaluate.hpp"

namespace crowdblend {

/// A vector on the ground plane for each character. T is float or double, const in an input.
template <class T>
struct Vectors {
  Strided<T> x{};
  Strided<T> y{};

  operator Vectors<const T>() const noexcept requires(!std::is_const_v<T>) { return {x, y}; }

  Vectors slice(std::size_t first, std::size_t count) const noexcept {
    return {x.slice(first, count), y.slice(first, count)};
  }
};

/// Writes each velocity as its character feels it, times `scale` (finite, within ±1e6): x to the right of the facing
/// and y along it. Facings are unit vectors. `local` may be the very view `velocity`.
CallResult<Report> to_local(const Vectors<const float>& velocity, const Vectors<const float>& facing, float scale,
                            const Vectors<float>& local, const Options& options = {}) noexcept;
/// Doubles are rounded to float first.
CallResult<Report> to_local(const Vectors<const double>& velocity, const Vectors<const double>& facing, float scale,
                            const Vectors<float>& local, const Options& options = {}) noexcept;
CallResult<Report> to_local(const Vectors<const double>& velocity, const Vectors<const float>& facing, float scale,
                            const Vectors<float>& local, const Options& options = {}) noexcept;

/// A facing for simulators that have none.
struct Following {
  /// The fastest turn, in radians a second. Not negative; infinity turns at once.
  float turn_rate = 6;
  /// Up to this speed, in the velocity's units, the facing holds still. Finite and not negative.
  float min_speed = 0.1f;
};

/// Turns each facing toward its velocity, the short way. A facing that is not near unit length, such as the (0, 0) of
/// a new character, is unknown: it becomes the direction of the first movement, and (0, 0) until then.
CallResult<Report> follow_velocity(const Following& following, float dt, const Vectors<const float>& velocity,
                                   const Vectors<float>& facing, const Options& options = {}) noexcept;
CallResult<Report> follow_velocity(const Following& following, float dt, const Vectors<const double>& velocity,
                                   const Vectors<float>& facing, const Options& options = {}) noexcept;

/// What happens to the length of an input outside the dead zone.
enum class InputLength {
  keep = 0,
  limit = 1,  ///< At most 1.
  unit = 2,   ///< Exactly 1.
};

struct DeadZone {
  /// An input shorter than this becomes (0, 0). In the input's units; finite and not negative.
  float radius = 0;
  InputLength length = InputLength::keep;
};

/// Changes the inputs in place.
CallResult<Report> apply_dead_zone(const DeadZone& dead_zone, const Vectors<float>& inputs,
                                   const Options& options = {}) noexcept;

/// Moves one parameter toward its target by clamp(speed * dt, 0, 1) of the way. `speed` is per second and not
/// negative. If `axis` wraps, it goes the short way round and stays in range. An invalid `value` starts at its target.
CallResult<Report> smooth_input(float speed, const std::optional<Axis>& axis, float dt, Strided<const float> target,
                                Strided<float> value, const Options& options = {}) noexcept;

}  // namespace crowdblend
