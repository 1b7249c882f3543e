#include "kernels/highway/careful.hpp"

#include <algorithm>
#include <optional>

#include "kernels/tables/geometry.hpp"

namespace crowdblend::detail::highway {
namespace {

/// By the bisector of the two, which keeps its precision however far away the input is. An input within a double's
/// rounding of the bisector is on it, so that a clip at (cos 90°, 1) ties with one at (1, 0).
bool is_closer(Point candidate, Point best, Point input) {
  const Point step = candidate - best;
  const Point offset = (input - candidate) + (input - best);
  const double lead = dot(step, offset);
  return lead > 0 && lead * lead > 1e-30 * dot(step, step) * dot(offset, offset);
}

/// Twice the area of the triangle, positive if anticlockwise. Exactly 0 when the input is on either end.
double area(Point from, Point to, Point input) { return cross(to - from, input - from); }

std::optional<Corners> inside(const Layout& layout, const Triangle& triangle, Point input) {
  const auto at = [&](std::size_t corner) { return Point(layout.positions[triangle[corner]]); };
  const double whole = area(at(0), at(1), at(2));
  if (whole == 0) return std::nullopt;
  std::array<double, 3> parts{};
  for (std::size_t c = 0; c < 3; ++c) {
    const double part = area(at((c + 1) % 3), at((c + 2) % 3), input);
    if (whole > 0 ? part < 0 : part > 0) return std::nullopt;
    parts[c] = std::abs(part);
  }
  const double sum = parts[0] + parts[1] + parts[2];
  if (sum == 0) return std::nullopt;
  const auto share = [&](std::size_t c) { return static_cast<float>(parts[c] / sum); };
  return Corners{triangle, {share(0), share(1), share(2)}};
}

Corners on_nearest_edge(const Layout& layout, Point input) {
  const std::uint32_t any_corner = layout.triangles[0][0];
  Corners best{{any_corner, any_corner, any_corner}, {1, 0, 0}};
  Point best_point = layout.positions[any_corner];
  for (const Triangle& triangle : layout.triangles) {
    for (std::size_t c = 0; c < 3; ++c) {
      const auto [from, to] = std::minmax(triangle[c], triangle[(c + 1) % 3]);
      const Point start = layout.positions[from];
      const Point end = layout.positions[to];
      const Point step = end - start;
      if (dot(step, step) == 0) continue;
      const double t = std::min(std::max(0.0, dot(input - start, step) / dot(step, step)), 1.0);
      const Point point = t == 1 ? end : start + Point(step.x * t, step.y * t);
      if (!is_closer(point, best_point, input)) continue;
      best_point = point;
      best = {{from, to, to}, {static_cast<float>(1 - t), static_cast<float>(t), 0}};
    }
  }
  return best;
}

/// Less a few roundings, so that what should be 0 is.
float lowest_band(const BandTables& tables, std::size_t clip, Point offset, double limit) {
  for (std::size_t band = tables.first_band[clip]; band < tables.first_band[clip + 1]; ++band) {
    limit = std::min(limit, 1 - dot(tables.exact_gradients[band], offset));
  }
  return static_cast<float>(std::max(0.0, limit - 1e-14));
}

}  // namespace

std::uint32_t careful_nearest(std::span<const Vec2> positions, Vec2 input) {
  std::uint32_t best = 0;
  for (std::uint32_t clip = 1; clip < positions.size(); ++clip) {
    if (is_closer(positions[clip], positions[best], input)) best = clip;
  }
  return best;
}

void careful_freeform_cartesian(const BandTables& tables, Vec2 input, Planes<float> raw) {
  for (std::size_t clip = 0; clip < tables.positions.size(); ++clip) {
    *raw[clip] = lowest_band(tables, clip, Point(input) - tables.positions[clip], 1);
  }
}

void careful_freeform_directional(const FreeformDirectionalTables& tables, Vec2 input, Planes<float> raw) {
  double most_reach = 0;
  for (const PolarClip& clip : tables.off_centre) {
    const Point position = tables.positions[clip.index];
    const double angle = signed_angle(position, input);
    const double reach = length(input) / (length(position) * (1 + angle * angle / 4));
    most_reach = std::max(most_reach, reach);
    const double limit = std::min(1 - std::abs(angle) / std::numbers::pi, tables.centres.empty() ? 1 : reach);
    *raw[clip.index] = lowest_band(tables, clip.index, {angle, length(input) - length(position)}, limit);
  }
  for (const std::uint32_t clip : tables.centres) *raw[clip] = lowest_band(tables, clip, {}, 1 - most_reach);
}

Corners careful_triangle(const Layout& layout, const Triangle& likely, Vec2 input) {
  const std::optional<Corners> guess = inside(layout, likely, input);
  if (guess && std::ranges::min(guess->weights) > 0) return *guess;
  for (const Triangle& triangle : layout.triangles) {
    if (const std::optional<Corners> corners = inside(layout, triangle, input)) return *corners;
  }
  return on_nearest_edge(layout, input);
}

}  // namespace crowdblend::detail::highway
