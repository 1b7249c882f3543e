// How well an animated crowd's feet hold the ground.
#pragma once

#include <optional>
#include <span>

#include "src/tools/animate/motion.hpp"

namespace crowdblend::io {

/// In m/s. Slower people are not judged, since a share of almost nothing says nothing.
inline constexpr double slowest_judged = 0.2;

/// Medians over every step from key to key that is judged.
struct Footwork {
  /// The walker's, in m/s.
  double speed = 0;
  /// The speed over the ground of the stiller sole's lowest vertex, divided by the walker's. None without soles.
  std::optional<double> slide{};
};

/// None if nobody walks.
std::optional<Footwork> judge_footwork(const ModelData& model, const Figure& figure, const Timetable& table,
                                       std::span<const Motion> motions);

}  // namespace crowdblend::io
