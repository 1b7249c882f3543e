// Who is in view when, in the stretch of a recording that is to be animated.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "src/tools/recordings/trajectory.hpp"

namespace crowdblend::io {

/// The most keys from an animation's start to its end. Their times are floats, which must tell them well apart.
inline constexpr double max_animation_keys = 1e6;

struct Stretch {
  /// On the recording's clock, in seconds.
  double from = -HUGE_VAL;
  double to = HUGE_VAL;
  /// Keys a second, 10 or more. Key k is k / key_rate seconds into the animation.
  double key_rate = 30;
};

/// A run of one person's rows with no gap in it.
struct Stay {
  /// All of the run, also what is outside the stretch.
  std::span<const Trajectories::Sample> rows;
  /// Seconds into the animation.
  double appears = 0;
  double vanishes = 0;
  /// The keys that cover that time: at least two.
  std::int64_t first_key = 0;
  std::int64_t last_key = 0;

  std::size_t key_count() const { return static_cast<std::size_t>(last_key - first_key + 1); }
};

struct Person {
  std::string id;
  /// In order, and they share no key. Not empty.
  std::vector<Stay> stays;

  std::size_t key_count() const;
};

struct Timetable {
  /// The recording's time at the animation's 0.
  double start = 0;
  double key_rate = 0;
  std::int64_t last_key = 0;
  /// The recording's position at the scene's origin, in metres: (0, 0), unless floats would be too coarse for it.
  double origin_x = 0;
  double origin_y = 0;
  std::vector<Person> people;

  double seconds(std::int64_t key) const { return static_cast<double>(key) / key_rate; }
};

/// Removes the rows whose position is not finite or beyond ±1e12 m, and counts them.
std::size_t drop_lost_rows(Trajectories& walkers);

/// Borrows the rows of `walkers`. Throws a Failure if nobody is in the stretch, or it is too long.
Timetable make_timetable(const Trajectories& walkers, const Stretch& stretch);

}  // namespace crowdblend::io
