// What the builders of the two freeform algorithms share.
#pragma once

#include <span>
#include <vector>

#include "kernels/tables/bands.hpp"
#include "kernels/tables/geometry.hpp"

namespace crowdblend::detail {

/// The most by which a band is lowered to make sure that it is 0 where the formula is. Errors must stay well under
/// 1e-5.
inline constexpr double max_band_bias = 1.5e-6;

/// Steeper bands are flattened to this, so that their products with valid inputs cannot overflow.
inline constexpr double max_band_gradient = 1e20;

/// A band of the form 1 - gradient . offset, and the other clip that it comes from.
struct Gradient {
  Point gradient;
  std::size_t other;
};

/// The bands that can set the minimum, given that those of `implied` are enforced some other way. The greatest of
/// several linear functions is always taken at a corner of their convex hull, so the rest provably cannot.
std::vector<Gradient> binding_bands(std::vector<Gradient> bands, std::span<const Point> implied);

std::span<const Band> bands_of(const BandTables& tables, std::size_t clip);

/// A pin with these raw weights, normalised; all the same if they are all 0.
Pin make_pin(Vec2 input, std::vector<double> raw);

/// Pins each clip's position unless `is_silent(other, clip)` shows that kernels give every other clip 0 there.
template <class IsSilent>
void pin_doubtful_clips(BandTables& tables, const IsSilent& is_silent) {
  const std::vector<Vec2>& at = tables.positions;
  for (std::size_t here = 0; here < at.size(); ++here) {
    const Vec2 position = at[here];
    bool settled = true;
    for (std::size_t other = 0; other < at.size(); ++other) {
      settled = at[other] == position || is_silent(other, here);
      if (!settled) break;
    }
    for (const Pin& pin : tables.pins) settled = settled || pin.input == position;
    if (settled) continue;
    std::vector<double> raw(at.size());
    for (std::size_t clip = 0; clip < at.size(); ++clip) raw[clip] = at[clip] == position ? 1 : 0;
    tables.pins.push_back(make_pin(position, raw));
  }
}

}  // namespace crowdblend::detail
