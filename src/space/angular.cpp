#include "kernels/tables/angular.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

#include "kernels/tables/geometry.hpp"
#include "src/space/registry.hpp"
#include "src/space/ring.hpp"

namespace crowdblend::detail {
namespace {

constexpr double idle_radius = 1e-4;
/// A quarter turn, and what the arctangent's polynomial allows beyond it.
constexpr double widest_narrow_sector = std::numbers::pi / 2 + 9e-4;

std::optional<std::uint32_t> find_idle(std::span<const Vec2> positions) {
  for (std::uint32_t clip = 0; clip < positions.size(); ++clip) {
    if (length(positions[clip]) < idle_radius) return clip;
  }
  return std::nullopt;
}

std::uint32_t least_radius(std::span<const Vec2> positions) {
  const auto shorter = [](Vec2 a, Vec2 b) { return dot(a, a) < dot(b, b); };
  return static_cast<std::uint32_t>(std::min_element(positions.begin(), positions.end(), shorter) - positions.begin());
}

/// No more than any kernel measures for an input on the clip, fused or not, so that idle gets exactly 0 there.
float kernel_radius(Vec2 p) {
  return std::max(near_distance, std::sqrt(std::min(std::fma(p.x, p.x, p.y * p.y), p.x * p.x + p.y * p.y)));
}

/// In (0, 2 pi].
double sector_width(Vec2 start, Vec2 end) {
  const double angle = signed_angle(start, end);
  return angle > 0 ? angle : angle + 2 * std::numbers::pi;
}

}  // namespace

Result<Tables> build_angular(const BlendSpaceDesc&, Layout& layout) {
  const std::vector<Vec2>& at = layout.positions;
  auto tables = std::make_shared<AngularTables>();
  const std::optional<std::uint32_t> idle = find_idle(at);
  const Ring& ring = tables->ring = build_ring(at, idle_radius, idle, SectorOwns::start);
  tables->has_idle = idle.has_value();
  tables->rest_clip = idle.value_or(least_radius(at));
  if (ring.clips[0] == idle) tables->rest_radius = std::numeric_limits<float>::infinity();

  std::vector<double> widths;
  for (std::size_t s = 0; s < ring.clips.size(); ++s)
    widths.push_back(sector_width(at[ring.clips[s]], at[ring.end_of(s)]));
  tables->narrow = *std::max_element(widths.begin(), widths.end()) <= widest_narrow_sector;

  for (std::size_t s = 0; s < ring.clips.size(); ++s) {
    const Vec2 start = at[ring.clips[s]];
    // A lone clip is both ends of its sector, and takes its whole weight as the start.
    const double scale = ring.clips.size() == 1 ? 0 : (tables->narrow ? 2 : 1) / widths[s];
    tables->sectors.push_back({start.x, start.y, kernel_radius(start), kernel_radius(at[ring.end_of(s)]),
                               static_cast<float>(scale), ring.sides(s)});
  }
  return Tables(std::move(tables));
}

}  // namespace crowdblend::detail
