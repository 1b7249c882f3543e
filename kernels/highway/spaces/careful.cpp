#include "kernels/highway/spaces/careful.hpp"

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

/// Whether all three numbers are on one side of 0.
bool same_sign(double a, double b, double c) { return std::min({a, b, c}) > 0 || std::max({a, b, c}) < 0; }

/// Areas are measured from the input, so two triangles agree about the edge between them and no input falls through.
/// From afar such areas round to nothing, so the bounding box is tested first.
std::optional<Corners> inside(const Layout& layout, const Triangle& triangle, Point input) {
  const Point a = Point(layout.positions[triangle[0]]) - input;
  const Point b = Point(layout.positions[triangle[1]]) - input;
  const Point c = Point(layout.positions[triangle[2]]) - input;
  if (same_sign(a.x, b.x, c.x) || same_sign(a.y, b.y, c.y)) return std::nullopt;
  const std::array parts{cross(b, c), cross(c, a), cross(a, b)};
  if ((std::ranges::min(parts) < 0) == (std::ranges::max(parts) > 0)) return std::nullopt;
  const double sum = parts[0] + parts[1] + parts[2];
  const auto share = [&](std::size_t corner) { return static_cast<float>(std::abs(parts[corner] / sum)); };
  return Corners{triangle, {share(0), share(1), share(2)}};
}

/// The share of the way from `start` to `end` that the input has come, as measured along `direction`: 0 to 1.
double share_along(Point start, Point end, Point direction, Point input) {
  const double whole = dot(end - start, direction);
  return whole > 0 ? std::min(std::max(0.0, dot(input - start, direction) / whole), 1.0) : 0;
}

const Side& nearest_side(const Layout& layout, Point input) {
  const Side* best = layout.sides.data();
  Point best_point = layout.positions[best->front()];
  for (const Side& side : layout.sides) {
    const Point start = layout.positions[side.front()];
    const Point end = layout.positions[side.back()];
    const Point step = end - start;
    const double t = share_along(start, end, step, input);
    const Point point = t == 1 ? end : start + Point(step.x * t, step.y * t);
    if (!is_closer(point, best_point, input)) continue;
    best_point = point;
    best = &side;
  }
  return *best;
}

Corners on_side(std::span<const Vec2> at, const Side& side, Point input) {
  const Point direction = Point(at[side.back()]) - at[side.front()];
  const auto is_ahead = [&](std::uint32_t clip) { return dot(input - at[clip], direction) < 0; };
  const auto to = std::find_if(side.begin() + 1, side.end() - 1, is_ahead);
  const double t = share_along(at[to[-1]], at[*to], direction, input);
  return {{to[-1], *to, *to}, {static_cast<float>(1 - t), static_cast<float>(t), 0}};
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
  return on_side(layout.positions, nearest_side(layout, input), input);
}

}  // namespace crowdblend::detail::highway
