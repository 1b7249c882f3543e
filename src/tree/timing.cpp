#include "src/tree/timing.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace crowdblend::detail {
namespace {

bool plays(const Leaf& leaf) { return leaf.duration > 0 && leaf.speed != 0; }
float direction_of(const Leaf& leaf) { return leaf.speed == 0 ? 0 : std::copysign(1.0f, leaf.speed); }

/// In seconds, at speed 1.
float cycle_of(const Leaf& leaf) {
  return leaf.loop == Loop::ping_pong ? 2 * leaf.duration : played_share(leaf) * leaf.duration;
}

float start_of(const Leaf& leaf) {
  return leaf.loop == Loop::once && leaf.speed < 0 && leaf.offset == 0 ? 1 : leaf.offset;
}

/// As moving::ground_x and ground_y.
Vec2 ground_of(const Leaf& leaf) {
  if (!plays(leaf)) return {};
  const float seconds = leaf.loop == Loop::ping_pong ? leaf.duration : direction_of(leaf) * cycle_of(leaf);
  return {(leaf.mirror ? -seconds : seconds) * leaf.velocity.x, seconds * leaf.velocity.y};
}

// Seconds and paces are bounded, so that their sums and products with any weights and times are finite.

RowTable::Fields pacing_row(const Leaf& leaf) {
  RowTable::Fields row{};
  if (!leaf.sync || !plays(leaf)) return row;
  row[pacing::seconds] = std::min(cycle_of(leaf) / std::abs(leaf.speed), 1e20f);
  row[pacing::counted] = 1;
  if (leaf.loop != Loop::repeat) return row;
  row[pacing::stride_x] = ground_of(leaf).x;
  row[pacing::stride_y] = ground_of(leaf).y;
  return row;
}

RowTable::Fields sampling_row(const Leaf& leaf) {
  RowTable::Fields row{};
  row[sampling::duration] = std::abs(leaf.duration);
  row[sampling::start] = start_of(leaf);
  row[sampling::slope] = direction_of(leaf) * played_share(leaf);
  row[sampling::loop] = static_cast<float>(leaf.loop);
  return row;
}

std::uint32_t kind_of(const Leaf& leaf) {
  std::uint32_t kind = 0;
  if (!leaf.sync) kind |= moving::unsynced;
  if (leaf.loop == Loop::once) kind |= moving::once;
  if (leaf.loop == Loop::ping_pong) kind |= moving::ping_pong;
  if (is_synced_loop(leaf)) kind |= moving::synced_loop;
  return kind;
}

RowTable::Fields moving_row(const Leaf& leaf) {
  const float pace = plays(leaf) ? std::min(std::abs(leaf.speed) / cycle_of(leaf), 1e12f) : 0;
  RowTable::Fields row{};
  row[moving::kind] = integer_field(kind_of(leaf));
  row[moving::own_pace] = pace;
  row[moving::ground_x] = ground_of(leaf).x;
  row[moving::ground_y] = ground_of(leaf).y;
  row[moving::pace_fraction] = integer_field(static_cast<std::uint32_t>((pace - std::floor(pace)) * 0x1p32));
  row[moving::turning_point] = -direction_of(leaf) * leaf.offset;
  return row;
}

/// The positions of a leaf at which it shows the moment `at`.
std::vector<float> positions_of(const Leaf& leaf, float at) {
  const auto reached = [&](double moment) { return direction_of(leaf) * (moment - start_of(leaf)); };
  if (leaf.loop == Loop::once) {
    constexpr float just_after_start = 1e-30f;
    if (reached(at) < 0) return {};
    return {std::clamp(static_cast<float>(reached(at)) / played_share(leaf), just_after_start, 1.0f)};
  }
  const auto folded = [&](double moment) {
    const auto position = static_cast<float>(reached(moment) - std::floor(reached(moment)));
    return position < 1 ? position : 0;
  };
  if (leaf.loop == Loop::repeat) return {folded(at)};
  return {folded(at / 2.0), folded(1 - at / 2.0)};
}

/// A quarter of the way to the next event of the same name, on either side.
float nearness(float position, std::span<const float> namesakes) {
  float gap = 1;
  for (const float other : namesakes) {
    if (other != position) gap = std::min({gap, std::abs(other - position), 1 - std::abs(other - position)});
  }
  return gap / 4;
}

/// Adds the rows of the leaf's events that have this name, and returns whether there are any.
bool add_event_rows(RowTable& rows, const Leaf& leaf, const std::string& name, std::uint32_t bit) {
  if (!plays(leaf)) return false;
  std::vector<float> positions;
  for (const ClipEvent& event : leaf.events) {
    if (event.name == name) std::ranges::copy(positions_of(leaf, event.at), std::back_inserter(positions));
  }
  for (const float position : positions) {
    RowTable::Fields row{};
    row[event::position] = position;
    row[event::bit] = integer_field(bit);
    row[event::nearness] = nearness(position, positions);
    rows.push_back(row);
  }
  return !positions.empty();
}

/// Adds the leaf's events, and returns its row of Timing::eventful.
RowTable::Fields add_events(RowTable& rows, const Leaf& leaf, std::span<const std::string> names) {
  const std::size_t first = rows.size();
  std::uint32_t bits = 0;
  for (std::size_t name = 0; name < names.size(); ++name) {
    if (add_event_rows(rows, leaf, names[name], 1U << name)) bits |= 1U << name;
  }
  RowTable::Fields row{};
  row[leaf.loop == Loop::once ? eventful::one_shot_names : eventful::loop_names] = integer_field(bits);
  row[eventful::rows] =
      integer_field(static_cast<std::uint32_t>(first << eventful::count_bits | (rows.size() - first)));
  return row;
}

std::vector<std::uint32_t> find_name_sets(const RowTable& leaves, std::size_t name_count) {
  std::map<std::vector<std::size_t>, std::uint32_t> names_by_loops;
  for (std::size_t name = 0; name < name_count; ++name) {
    std::vector<std::size_t> loops;
    for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf) {
      if ((integer_at(leaves, leaf, eventful::loop_names) >> name & 1) != 0) loops.push_back(leaf);
    }
    if (!loops.empty()) names_by_loops[loops] |= 1U << name;
  }
  std::vector<std::uint32_t> sets;
  sets.reserve(names_by_loops.size());
  for (const auto& [loops, names] : names_by_loops) sets.push_back(names);
  return sets;
}

}  // namespace

bool is_synced_loop(const Leaf& leaf) { return leaf.sync && leaf.loop != Loop::once && plays(leaf); }

float played_share(const Leaf& leaf) {
  if (leaf.loop != Loop::once || leaf.speed == 0) return 1;
  return leaf.speed < 0 ? start_of(leaf) : 1 - start_of(leaf);
}

Timing build_timing(const GivenTiming& given) {
  Timing timing;
  timing.events.push_back({});
  for (const Leaf& leaf : given.leaves) {
    timing.pacing.push_back(pacing_row(leaf));
    timing.sampling.push_back(sampling_row(leaf));
    timing.moving.push_back(moving_row(leaf));
    timing.eventful.push_back(add_events(timing.events, leaf, given.event_names));
    timing.has_one_shot_events = timing.has_one_shot_events || (leaf.loop == Loop::once && !leaf.events.empty());
    timing.has_ping_pong = timing.has_ping_pong || leaf.loop == Loop::ping_pong;
    timing.has_one_shots = timing.has_one_shots || leaf.loop == Loop::once;
    timing.all_synced_loops = timing.all_synced_loops && is_synced_loop(leaf);
    timing.all_repeat = timing.all_repeat && leaf.loop == Loop::repeat;
    timing.plain = timing.plain && timing.all_repeat && leaf.speed > 0 && leaf.offset == 0;
  }
  timing.name_sets = find_name_sets(timing.eventful, given.event_names.size());
  return timing;
}

}  // namespace crowdblend::detail
