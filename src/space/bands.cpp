#include "src/space/bands.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace crowdblend::detail {
namespace {

constexpr std::size_t no_clip = SIZE_MAX;

/// Appends one side of the hull of points that are sorted along x, without its last corner.
void append_hull_side(const std::vector<Gradient>& sorted, std::vector<Gradient>& hull) {
  const std::size_t start = hull.size();
  for (const Gradient& next : sorted) {
    while (hull.size() >= start + 2) {
      const Point corner = hull.back().gradient;
      if (cross(corner - hull[hull.size() - 2].gradient, next.gradient - corner) > 0) break;
      hull.pop_back();
    }
    hull.push_back(next);
  }
  hull.pop_back();
}

}  // namespace

std::vector<Gradient> binding_bands(std::vector<Gradient> bands, std::span<const Point> implied) {
  for (const Point gradient : implied) bands.push_back({gradient, no_clip});
  std::sort(bands.begin(), bands.end(), [](const Gradient& a, const Gradient& b) {
    return std::tie(a.gradient.x, a.gradient.y, a.other) < std::tie(b.gradient.x, b.gradient.y, b.other);
  });
  std::vector<Gradient> hull;
  append_hull_side(bands, hull);
  std::reverse(bands.begin(), bands.end());
  append_hull_side(bands, hull);
  std::erase_if(hull, [](const Gradient& band) { return band.other == no_clip; });
  return hull;
}

std::span<const Band> bands_of(const BandTables& tables, std::size_t clip) {
  return std::span(tables.bands)
      .subspan(tables.first_band[clip], tables.first_band[clip + 1] - tables.first_band[clip]);
}

Pin make_pin(Vec2 input, std::vector<double> raw) {
  if (std::accumulate(raw.begin(), raw.end(), 0.0) == 0) std::fill(raw.begin(), raw.end(), 1.0);
  const double sum = std::accumulate(raw.begin(), raw.end(), 0.0);
  Pin pin{input, {}};
  for (std::uint32_t clip = 0; clip < raw.size(); ++clip) {
    if (raw[clip] > 0) pin.weights.push_back({clip, static_cast<float>(raw[clip] / sum)});
  }
  return pin;
}

}  // namespace crowdblend::detail
