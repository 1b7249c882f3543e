#include "kernels/tables/ring.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

#include "kernels/tables/exact.hpp"
#include "kernels/tables/geometry.hpp"
#include "src/space/registry.hpp"
#include "src/space/ring.hpp"

namespace crowdblend::detail {
namespace {

constexpr double idle_radius = 1e-4;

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
  const float least = std::min(kernel_mul_add(p.x, p.x, p.y * p.y, true), kernel_mul_add(p.x, p.x, p.y * p.y, false));
  return std::max(near_distance, std::sqrt(least));
}

float kernel_arctangent(float ratio, bool fused) {
  const float z = ratio * ratio;
  float p = 0;
  for (const float term : arctangent_terms) p = kernel_mul_add(p, z, term, fused);
  return kernel_mul_add(p, z * ratio, ratio, fused);
}

/// Anticlockwise, between two directions of one sector. Rounding may put the second a hair before the first.
double angle_past(Point start, Point direction) {
  const double angle = signed_angle(start, direction);
  return angle > -min_clip_angle / 2 ? angle : angle + 2 * std::numbers::pi;
}

Point direction_in(std::int32_t octant, double ratio) {
  const Point p = (octant & y_is_larger) != 0 ? Point(ratio, 1) : Point(1, ratio);
  return {(octant & x_is_negative) != 0 ? -p.x : p.x, (octant & y_is_negative) != 0 ? -p.y : p.y};
}

double arctangent(float ratio) { return signed_angle({1, 0}, {1, ratio}); }

/// The second side's share, from the arctangent of the ratio.
struct ShareLine {
  double slope;
  double base;

  double at(float ratio) const { return slope * arctangent(ratio) + base; }
};

ShareLine true_line(std::span<const Vec2> at, const RingSector& sector, const RingCell& cell) {
  const double width = angle_past(at[sector.start], at[sector.end]);
  const double turning = cross(direction_in(cell.octant, 0), direction_in(cell.octant, 1));
  // Measured from the first side, where the share is 0 and the smallest error would show.
  const Point low = direction_in(cell.octant, cell.low.ratio);
  const double past = sector.reversed ? angle_past(low, at[sector.end]) : angle_past(at[sector.start], low);
  const double slope = (sector.reversed ? -turning : turning) / width;
  return {slope, past / width - slope * arctangent(cell.low.ratio)};
}

/// Whether every kernel's share reaches 0 or 1 at this end of a cell, if a clip is there.
bool is_exact(const ShareLine& line, const RingCell::End& end) {
  const auto reaches = [&](bool fused) {
    const float share = kernel_mul_add(kernel_arctangent(end.ratio, fused), static_cast<float>(line.slope),
                                       static_cast<float>(line.base), fused);
    return share <= 0 || share >= 1;
  };
  return !end.on_clip || (reaches(true) && reaches(false));
}

/// The line, moved out by as few roundings as give exactly 0 and 1 on the cell's clips. It stays put on the axis.
ShareLine exact_on_clips(const ShareLine& line, const RingCell& cell) {
  constexpr int most_roundings = 16;
  const double low = arctangent(cell.low.ratio);
  const double high = arctangent(cell.high.ratio);
  const auto rounding_at = [&](const RingCell::End& end) {
    const bool at_one = line.at(end.ratio) > 0.5;
    return (at_one ? 0x1p-25 : -0x1p-25) * (std::abs(line.slope) * arctangent(end.ratio) + (at_one ? 1 : 0));
  };
  const double high_rounding = cell.high.on_clip ? rounding_at(cell.high) : rounding_at(cell.low);
  const double low_rounding = cell.low.ratio == 0 ? 0 : cell.low.on_clip ? rounding_at(cell.low) : high_rounding;
  const double tilt = (high_rounding - low_rounding) / (high - low);
  ShareLine moved = line;
  for (int roundings = 1; roundings <= most_roundings; ++roundings) {
    if (is_exact(moved, cell.low) && is_exact(moved, cell.high)) break;
    moved = {line.slope + roundings * tilt, line.base + roundings * (low_rounding - tilt * low)};
  }
  return moved;
}

}  // namespace

Result<Tables> build_angular(const BlendSpaceDesc&, Layout& layout) {
  const std::vector<Vec2>& at = layout.positions;
  const std::optional<std::uint32_t> idle = find_idle(at);
  const auto never = [](const RingSector&, const RingSector&) { return false; };
  const RingPlan plan = plan_ring(at, idle_radius, idle.value_or(least_radius(at)), idle.has_value(), never);
  auto tables = std::make_shared<AngularTables>();
  tables->ring = plan.ring;
  if (plan.sectors[0].start == idle) tables->rest_radius = std::numeric_limits<float>::infinity();
  for (const RingCell& cell : plan.cells) {
    const RingSector& sector = plan.sectors[cell.sector];
    // A lone clip is both sides, and takes its whole weight as the first.
    const ShareLine line =
        plan.sectors.size() == 1 ? ShareLine{0, 0} : exact_on_clips(true_line(at, sector, cell), cell);
    tables->rows.push_back({static_cast<float>(line.slope), static_cast<float>(line.base),
                            kernel_radius(at[sector.first()]), kernel_radius(at[sector.second()]),
                            clips_field(sector.first(), sector.second())});
  }
  return Tables(std::move(tables));
}

}  // namespace crowdblend::detail
