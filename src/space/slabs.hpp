// Building the search for the region that holds a point.
#pragma once

#include <limits>
#include <span>

#include "kernels/tables/geometry.hpp"
#include "kernels/tables/triangulated.hpp"

namespace crowdblend::detail {

inline constexpr float infinity = std::numeric_limits<float>::infinity();

/// A segment or a ray between two regions, which are named as seen along it.
struct Border {
  Vec2 from;
  Point step;
  /// Where it ends: an infinity for a ray.
  float end_x;
  std::uint32_t left;
  std::uint32_t right;
};

/// The borders must not cross. A slab that none passes through is `empty_region`.
Slabs build_slabs(std::span<const Border> borders, std::uint32_t empty_region);

}  // namespace crowdblend::detail
