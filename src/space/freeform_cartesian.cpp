#include <algorithm>

#include "src/space/bands.hpp"
#include "src/space/registry.hpp"

namespace crowdblend::detail {
namespace {

/// The size of the terms that the kernel adds for a band at `input`, which bounds its rounding.
double term_size(Point gradient, Point input) {
  return std::abs(gradient.x * input.x) + std::abs(gradient.y * input.y);
}

void add_bands(BandTables& tables, Vec2 position) {
  const std::vector<Vec2>& at = tables.positions;
  std::vector<Gradient> all;
  for (std::size_t other = 0; other < at.size(); ++other) {
    const Point step = Point(at[other]) - position;
    if (at[other] != position) all.push_back({step / dot(step, step), other});
  }
  const Point limit_of_one[] = {{0, 0}};
  for (const auto [full, other] : binding_bands(std::move(all), limit_of_one)) {
    // Written as (other - input) . gradient, so its error is in proportion to the input.
    const Point exact = full / std::max(1.0, length(full) / max_band_gradient);
    const Vec2 gradient{static_cast<float>(exact.x), static_cast<float>(exact.y)};
    const double bias = std::min(max_band_bias, 0x1.8p-22 * term_size(gradient, at[other]));
    tables.steep = tables.steep || 0x1p-23 * term_size(gradient, at[other]) > max_band_bias;
    tables.exact_gradients.push_back(full);
    tables.bands.push_back({-gradient.x, -gradient.y, static_cast<float>(dot(exact, at[other]) - bias)});
  }
  tables.first_band.push_back(static_cast<std::uint32_t>(tables.bands.size()));
}

}  // namespace

Result<Tables> build_freeform_cartesian(const BlendSpaceDesc&, Layout& layout) {
  auto tables = std::make_shared<BandTables>();
  tables->positions = layout.positions;
  for (const Vec2 position : layout.positions) add_bands(*tables, position);
  pin_doubtful_clips(*tables, [&](std::size_t clip, std::size_t here) {
    const Vec2 input = layout.positions[here];
    return std::ranges::any_of(bands_of(*tables, clip), [&](const Band& band) {
      const Point gradient(band.per_u, band.per_v);
      return band.base + dot(gradient, input) + 0x1p-23 * (term_size(gradient, input) + std::abs(band.base)) <= 0;
    });
  });
  return Tables(std::move(tables));
}

}  // namespace crowdblend::detail
