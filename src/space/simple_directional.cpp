#include "kernels/tables/ring.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/tables/geometry.hpp"
#include "src/space/registry.hpp"
#include "src/space/ring.hpp"
#include "src/space/validate.hpp"

namespace crowdblend::detail {
namespace {

/// No more than any kernel finds for a x b, so that the centre gets exactly 0 on a clip.
float kernel_cross(Vec2 a, Vec2 b) {
  const float rounded = a.y * b.x;
  const float fused = kernel_mul_add(-a.y, b.x, rounded, true) - kernel_mul_add(-a.x, b.y, rounded, true);
  return std::max(0x1p-126f, std::min(fused, static_cast<float>(cross(a, b))));
}

bool is_gap(std::span<const Vec2> at, const RingSector& sector) { return cross(at[sector.start], at[sector.end]) <= 0; }

/// `sectors` has the sector of each row. Any of the next sector's rows will do.
std::uint32_t row_after(std::span<const std::size_t> sectors, const RingPlan& plan, std::size_t sector) {
  return static_cast<std::uint32_t>(std::ranges::find(sectors, (sector + 1) % plan.sectors.size()) - sectors.begin());
}

/// Returns the sector of each row.
std::vector<std::size_t> choose_rows(SimpleDirectionalTables& tables, const RingPlan& plan) {
  constexpr std::size_t lanes = 8;
  std::vector<std::size_t> sectors(plan.cells.size());
  std::ranges::transform(plan.cells, sectors.begin(), &RingCell::sector);
  if (plan.cells.size() <= lanes || plan.sectors.size() > lanes) return sectors;
  for (const std::size_t sector : sectors)
    tables.row_of_cell.push_back(integer_field(static_cast<std::uint32_t>(sector)));
  tables.row_of_cell.resize(register_entries);
  tables.cell_count = plan.cells.size();
  sectors.resize(plan.sectors.size());
  std::iota(sectors.begin(), sectors.end(), 0);
  return sectors;
}

/// Weights jump at the end of a gap, and an input exactly on a clip must land on the right side of the jump.
std::optional<Sector> sector_after_gap(std::span<const Vec2> at, const RingPlan& plan,
                                       std::span<const std::size_t> rows) {
  constexpr double search_rounding = 1e-6;  // Radians; the search confuses directions up to 1e-7 apart.
  for (std::size_t gap = 0; gap < plan.sectors.size(); ++gap) {
    const RingSector& next = plan.sectors[(gap + 1) % plan.sectors.size()];
    if (!is_gap(at, plan.sectors[gap]) || is_gap(at, next)) continue;
    const Vec2 start = at[next.start];
    const auto barely_inside = [&](Vec2 p) {
      return cross(start, p) > 0 && cross(start, p) < search_rounding * dot(start, p);
    };
    if (std::ranges::any_of(at, barely_inside)) return Sector{row_after(rows, plan, gap), start, at[next.end]};
  }
  return std::nullopt;
}

std::array<float, RowTable::row_size> row_of(std::span<const Vec2> at, const RingSector& sector,
                                             std::uint32_t next_row) {
  const float sides = integer_field(sector.first() | sector.second() << 8 | next_row << 16);
  if (is_gap(at, sector)) return {0, 0, 0, 0, 1, sides};
  const Vec2 start = at[sector.start];
  const Vec2 end = at[sector.end];
  const Vec2 a = sector.reversed ? Vec2{-start.x, -start.y} : end;
  const Vec2 b = sector.reversed ? Vec2{-end.x, -end.y} : start;
  return {a.x,  a.y, b.x, b.y, std::min(kernel_cross(at[sector.first()], a), kernel_cross(b, at[sector.second()])),
          sides};
}

}  // namespace

Result<Tables> build_simple_directional(const BlendSpaceDesc& desc, Layout& layout) {
  const std::vector<Vec2>& at = layout.positions;
  std::optional<std::uint32_t> centre;
  for (std::uint32_t clip = 0; clip < at.size(); ++clip) {
    if (at[clip] != Vec2{}) continue;
    if (centre) {
      return space_error(desc, clip_label(desc, *centre) + " and " + clip_label(desc, clip) +
                                   " are both at (0, 0), and simple_directional takes one centre; remove or move one");
    }
    centre = clip;
  }
  const auto at_gap = [&](const RingSector& before, const RingSector& after) {
    return is_gap(at, before) || is_gap(at, after);
  };
  const RingPlan plan = plan_ring(at, 0, centre.value_or(0), centre.has_value(), at_gap);
  auto tables = std::make_shared<SimpleDirectionalTables>();
  tables->ring = plan.ring;
  const std::vector<std::size_t> rows = choose_rows(*tables, plan);
  for (const std::size_t sector : rows)
    tables->rows.push_back(row_of(at, plan.sectors[sector], row_after(rows, plan, sector)));
  tables->after_gap = sector_after_gap(at, plan, rows);
  tables->candidate_count = centre ? 3 : 0;
  return Tables(std::move(tables));
}

}  // namespace crowdblend::detail
