// One character at a time, in double, for the few inputs that float vectors cannot settle. Only +, -, *, / and sqrt are
// used, so the bits are the same everywhere.
#pragma once

#include <span>

#include "kernels/kernel.hpp"
#include "kernels/tables/bands.hpp"

namespace crowdblend::detail::highway {

/// The first of the closest positions.
std::uint32_t careful_nearest(std::span<const Vec2> positions, Vec2 input);

/// Write the raw weights of the planes' first character, whose input must not be the origin.
void careful_freeform_cartesian(const BandTables& tables, Vec2 input, Planes<float> raw);
void careful_freeform_directional(const FreeformDirectionalTables& tables, Vec2 input, Planes<float> raw);

/// A clip that repeats has weight 0 after its first place.
struct Corners {
  Triangle clips;
  std::array<float, 3> weights;
};

/// In the first triangle that holds the input, else on the nearest side. `likely` is tried first: it has no area, or
/// no earlier triangle overlaps it.
Corners careful_triangle(const Layout& layout, const Triangle& likely, Vec2 input);

}  // namespace crowdblend::detail::highway
