#include "src/space/ring.hpp"

#include <algorithm>
#include <bit>

#include "kernels/tables/geometry.hpp"

namespace crowdblend::detail {
namespace {

/// The bits of a ratio of 1.
constexpr std::int64_t eighth_turn = 0x3F800000;
/// Anticlockwise from the x axis. In every other one the ratio falls as the angle rises.
constexpr std::array<std::int32_t, octant_count> octants_in_turn{0, 4, 5, 1, 3, 7, 6, 2};
/// More cells than this in an octant are searched by halving.
constexpr std::size_t most_scanned_groups = 8;

std::int64_t turn_of(std::int32_t octant) {
  return std::ranges::find(octants_in_turn, octant) - octants_in_turn.begin();
}

/// An integer that rises with the angle from the x axis, by eighth_turn an octant. It is made of the kernels' ratio.
std::int64_t bearing_of(Vec2 p) {
  const float x = std::abs(p.x);
  const float y = std::abs(p.y);
  const std::int64_t turn = turn_of((std::signbit(p.x) ? x_is_negative : 0) | (std::signbit(p.y) ? y_is_negative : 0) |
                                    (y > x ? y_is_larger : 0));
  const std::int64_t ratio = std::bit_cast<std::int32_t>(std::min(x, y) / std::max({x, y, 0x1p-126f}));
  return (turn * eighth_turn + (turn % 2 == 0 ? ratio : eighth_turn - ratio)) % (8 * eighth_turn);
}

bool same_direction(Vec2 a, Vec2 b) {
  constexpr double tangent = min_clip_angle * (1 + min_clip_angle * min_clip_angle / 3);
  return std::abs(cross(a, b)) < tangent * dot(a, b);
}

/// Anticlockwise from the x axis.
std::vector<std::uint32_t> ring_members(std::span<const Vec2> at, double min_radius) {
  std::vector<std::uint32_t> members;
  for (std::uint32_t clip = 0; clip < at.size(); ++clip) {
    const double radius = length(at[clip]);
    const auto taken = [&](std::uint32_t other) { return same_direction(at[other], at[clip]); };
    if (radius > 0 && radius >= min_radius && std::ranges::none_of(members, taken)) members.push_back(clip);
  }
  std::ranges::sort(members, {}, [&](std::uint32_t clip) { return bearing_of(at[clip]); });
  return members;
}

/// In an odd ring, the last clip is the second side of one sector and the first of the next.
std::vector<RingSector> sectors_between(std::span<const std::uint32_t> members) {
  std::vector<RingSector> sectors;
  for (std::size_t s = 0; s < members.size(); ++s) {
    const bool last = s + 1 == members.size();
    sectors.push_back({members[s], members[last ? 0 : s + 1], s % 2 == 1 || last});
  }
  return sectors;
}

void pair_clips(Ring& ring, std::span<const RingSector> sectors) {
  std::vector<std::uint32_t> firsts;
  std::vector<std::uint32_t> seconds;
  for (std::uint32_t clip = 0; clip < ring.clip_count; ++clip) {
    if (clip == ring.rest_clip && ring.has_centre) continue;
    const bool is_first = std::ranges::count(sectors, clip, &RingSector::first) > 0;
    const bool is_second = std::ranges::count(sectors, clip, &RingSector::second) > 0;
    if (clip == ring.rest_clip || (is_first && is_second)) {
      ring.unpaired.push_back(clip);
    } else {
      (is_first || (!is_second && firsts.size() <= seconds.size()) ? firsts : seconds).push_back(clip);
    }
  }
  for (std::size_t i = 0; i < std::max(firsts.size(), seconds.size()); ++i) {
    if (i < firsts.size() && i < seconds.size()) {
      ring.pairs.push_back({firsts[i], seconds[i]});
    } else {
      ring.unpaired.push_back(i < firsts.size() ? firsts[i] : seconds[i]);
    }
  }
}

/// By rising ratio. `bearings` are those of the sectors' starts.
std::vector<RingCell> cells_of(std::int32_t octant, std::span<const std::int64_t> bearings,
                               std::span<const RingSector> sectors, const Jumps& jumps) {
  const std::int64_t begin = turn_of(octant) * eighth_turn;
  const std::int64_t end = begin + eighth_turn;
  const bool falls = turn_of(octant) % 2 == 1;
  const auto end_at = [&](std::int64_t bearing) {
    return RingCell::End{std::bit_cast<float>(static_cast<std::int32_t>(falls ? end - bearing : bearing - begin)),
                         std::ranges::binary_search(bearings, bearing % (8 * eighth_turn))};
  };
  const auto before = [&](std::size_t sector) { return (sector + sectors.size() - 1) % sectors.size(); };

  std::vector<RingCell> cells;
  auto next = static_cast<std::size_t>(std::ranges::upper_bound(bearings, begin) - bearings.begin());
  if (end_at(begin).on_clip && jumps(sectors[before(before(next))], sectors[before(next)]))
    cells.push_back({before(before(next)), octant, end_at(begin), end_at(begin)});
  for (std::int64_t from = begin; from < end; ++next) {
    const std::int64_t to = next < bearings.size() ? std::min(bearings[next], end) : end;
    cells.push_back({before(next), octant, end_at(falls ? to : from), end_at(falls ? from : to)});
    from = to;
  }
  if (falls) std::ranges::reverse(cells);
  return cells;
}

/// The greatest ratio in a cell, or beyond any if it is the octant's last. A clip's own is in the clockwise cell.
float last_ratio(std::span<const RingCell> octant, std::size_t cell) {
  if (cell + 1 >= octant.size()) return integer_field(INT32_MAX);
  return integer_field(std::bit_cast<std::uint32_t>(octant[cell].high.ratio) -
                       (turn_of(octant[0].octant) % 2 == 1 ? 1 : 0));
}

/// Numbers the cells in groups of a power of two, and builds the search for them.
void build_search(RingPlan& plan, const std::array<std::vector<RingCell>, octant_count>& octants) {
  Ring& ring = plan.ring;
  const std::size_t most = std::ranges::max(octants, {}, &std::vector<RingCell>::size).size();
  const std::size_t group = std::bit_ceil((most + most_scanned_groups - 1) / most_scanned_groups);
  ring.scans.resize((most - 1) / group);
  ring.levels.resize(std::countr_zero(group));
  for (std::size_t octant = 0; octant < octant_count; ++octant) {
    const std::vector<RingCell>& cells = octants[octant];
    const std::size_t padded = (cells.size() + group - 1) / group * group;
    ring.first_group[octant] = integer_field(static_cast<std::uint32_t>(plan.cells.size() / group));
    for (std::size_t scan = 0; scan < ring.scans.size(); ++scan)
      ring.scans[scan][octant] = last_ratio(cells, (scan + 1) * group - 1);
    for (std::size_t level = 0, size = group; size > 1; ++level, size /= 2) {
      for (std::size_t first = 0; first < padded; first += size)
        ring.levels[level].bits.push_back(last_ratio(cells, first + size / 2 - 1));
    }
    for (std::size_t cell = 0; cell < padded; ++cell) plan.cells.push_back(cells[std::min(cell, cells.size() - 1)]);
  }
  for (Thresholds::Level& level : ring.levels) {
    level.size = level.bits.size();
    level.bits.resize(std::max(level.size, register_entries));
  }
}

}  // namespace

RingPlan plan_ring(std::span<const Vec2> positions, double min_radius, std::uint32_t rest_clip, bool has_centre,
                   const Jumps& jumps) {
  std::vector<std::uint32_t> members = ring_members(positions, min_radius);
  if (members.empty()) members.push_back(rest_clip);
  std::vector<std::int64_t> bearings(members.size());
  std::ranges::transform(members, bearings.begin(), [&](std::uint32_t clip) { return bearing_of(positions[clip]); });

  RingPlan plan{{}, sectors_between(members), {}};
  plan.ring.rest_clip = rest_clip;
  plan.ring.has_centre = has_centre;
  plan.ring.clip_count = positions.size();
  pair_clips(plan.ring, plan.sectors);
  std::array<std::vector<RingCell>, octant_count> octants;
  for (const std::int32_t octant : octants_in_turn) octants[octant] = cells_of(octant, bearings, plan.sectors, jumps);
  build_search(plan, octants);
  return plan;
}

}  // namespace crowdblend::detail
