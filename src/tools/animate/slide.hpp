// How well an animated crowd's feet hold the ground.
#pragma once

#include <optional>
#include <span>

#include "src/tools/animate/motion.hpp"

namespace crowdblend::io {

/// In m/s. Slower people are not judged, since a share of almost nothing says nothing.
inline constexpr double slowest_judged = 0.2;

/// The median, over every step from key to key, of the stiller toe's speed over the ground divided by the walker's.
/// None if nobody walks.
std::optional<double> foot_slide(const Model& model, const Figure& figure, const Timetable& table,
                                 std::span<const Motion> motions);

}  // namespace crowdblend::io
