// The events that a character's loops pass, and which characters' one-shots may have passed any.
#if defined(CROWDBLEND_EVENTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_EVENTS_INL_H
#undef CROWDBLEND_EVENTS_INL_H
#else
#define CROWDBLEND_EVENTS_INL_H
#endif

#include "kernels/clocks.hpp"
#include "kernels/highway/simd/lookup-inl.h"
#include "kernels/tables/timing.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// The first columns of the row of the leaf that each lane has in a slot.
template <bool Slotted, std::size_t Columns>
HWY_INLINE std::array<Floats, Columns> leaf_row(const RowTable& table, const Slots& slots, std::size_t slot,
                                                std::size_t i) {
  if constexpr (Slotted) return look_up<Columns>(table, slots.clips[slot] + i);
  std::array<Floats, Columns> row;
  CROWDBLEND_UNROLL(8)
  for (std::size_t column = 0; column < Columns; ++column) row[column] = value_in(table, slot, column);
  return row;
}

HWY_INLINE Mask has_bit(const Ints& bits, const Ints& bit) { return ~equal(bits & bit, 0); }

/// The heaviest of the loops that have some names, and the positions that it goes from and to.
struct Leader {
  HWY_INLINE Leader() : weight(0.0f), weight_of_all(0.0f), rows(0), from(0.0f), to(0.0f) {}

  HWY_INLINE void consider(const Floats& its_weight, const Ints& its_rows, const Floats& its_from,
                           const Floats& its_to) {
    // Rows rise with the leaf, so a tie goes to the same leaf whatever the order of the slots. No rows are below 0, so
    // a loop with no weight never leads.
    const Mask leads = count_up(rows > its_rows, bits_of(its_weight)) > bits_of(weight);
    weight = max(weight, its_weight);
    weight_of_all = weight_of_all + its_weight;
    rows = select(leads, its_rows, rows);
    from = select(leads, its_from, from);
    to = select(leads, its_to, to);
  }

  Floats weight;
  Floats weight_of_all;
  /// As eventful::rows.
  Ints rows;
  Floats from;
  Floats to;
};

template <bool Slotted>
HWY_INLINE Leader find_leader(const Timing& timing, std::uint32_t names, const Slots& slots, const EventPlanes& planes,
                              std::size_t i) {
  Leader leader;
  for (std::size_t slot = 0; slot < slots.count; ++slot) {
    if (!Slotted && (integer_at(timing.eventful, slot, eventful::loop_names) & names) == 0) continue;
    const auto leaf = leaf_row<Slotted, 2>(timing.eventful, slots, slot, i);
    const Mask lacks_names = equal(bits_of(leaf[eventful::loop_names]) & static_cast<std::int32_t>(names), 0);
    leader.consider(drop(lacks_names, load(planes.weights[slot] + i)), bits_of(leaf[eventful::rows]),
                    load(planes.ways.from[slot] + i), load(planes.ways.to[slot] + i));
  }
  return leader;
}

/// Each lane's `index`th event of those in `rows`, or the spare row if it has no more.
template <std::size_t Columns>
HWY_INLINE std::array<Floats, Columns> event_row(const Timing& timing, const Ints& rows, const Ints& index) {
  const Mask has_more = (rows & eventful::count_mask) > index;
  return look_up<Columns>(timing.events, keep(has_more, shift_right<eventful::count_bits>(rows) + index));
}

struct EventBits {
  Ints passed;
  Ints near;
  Ints behind;
};

/// What the leader does to the bits of its events. An event recurs every cycle, so a character's side of it is a whole
/// number: 0 just after the nearest, and -1 just before.
HWY_INLINE EventBits pass_events(const Timing& timing, const Leader& leader, const EventBits& was) {
  const Mask forwards = leader.to > leader.from;
  const Mask backwards = leader.to < leader.from;
  EventBits now{0, 0, 0};
  for (Ints index = 0; any((leader.rows & eventful::count_mask) > index); index = index + 1) {
    const auto row = event_row<3>(timing, leader.rows, index);
    const Ints bit = bits_of(row[event::bit]);
    const Floats nearest = row[event::position] + floor(leader.from - row[event::position] + 0.5f);
    const Floats from = leader.from - nearest;
    const Floats to = leader.to - nearest;
    const Mask is_carried = (abs(from) < row[event::nearness]) & has_bit(was.near, bit);
    // Someone who was put right on the event has yet to hear it, whichever way they go.
    const Mask is_unheard = except(except(equal(from, 0.0f), is_carried), backwards);
    const Floats side =
        select(is_carried | is_unheard, drop(is_carried & has_bit(was.behind, bit), Floats(-1.0f)), floor(from));
    const Mask passes = (forwards & (floor(to) > side)) | (backwards & (floor(to) < side));
    const Floats next_nearest = floor(to + 0.5f);
    const Mask is_near = except(abs(to - next_nearest) < row[event::nearness], except(is_unheard, forwards));
    now.passed = now.passed | keep(passes, bit);
    now.near = now.near | keep(is_near, bit);
    now.behind = now.behind | keep(is_near & (select(passes, floor(to), side) >= next_nearest), bit);
  }
  return now;
}

template <bool Slotted>
HWY_INLINE void write_loop_events(const Timing& timing, const Slots& slots, const EventPlanes& planes, std::size_t i) {
  Floats all_weight = 0.0f;
  for (std::size_t slot = 0; slot < slots.count; ++slot) all_weight = all_weight + load(planes.weights[slot] + i);
  const EventBits was{0, load(planes.bits[events_near] + i), load(planes.bits[events_behind] + i)};
  EventBits all = was;
  for (const std::uint32_t names : timing.name_sets) {
    const Leader leader = find_leader<Slotted>(timing, names, slots, planes, i);
    const EventBits now = pass_events(timing, leader, was);
    // Names that no loop plays keep their bits. Those that are too faint to hear are still followed.
    const Ints led = keep(leader.weight > 0.0f, Ints(static_cast<std::int32_t>(names)));
    all.passed = all.passed | keep(leader.weight_of_all >= all_weight * least_audible, now.passed & led);
    all.near = all.near ^ ((all.near ^ now.near) & led);
    all.behind = all.behind ^ ((all.behind ^ now.behind) & led);
  }
  store(planes.bits[events_passed] + i, all.passed);
  store(planes.bits[events_near] + i, all.near);
  store(planes.bits[events_behind] + i, all.behind);
}

/// The lanes in which a one-shot with any weight passed an event.
template <bool Slotted>
HWY_INLINE Mask one_shots_passing(const Timing& timing, const Slots& slots, const EventPlanes& planes, std::size_t i) {
  Mask passing = no_lanes();
  for (std::size_t slot = 0; slot < slots.count; ++slot) {
    if (!Slotted && integer_at(timing.eventful, slot, eventful::one_shot_names) == 0) continue;
    const auto leaf = leaf_row<Slotted, 3>(timing.eventful, slots, slot, i);
    const Mask plays = except(load(planes.weights[slot] + i) > 0.0f, equal(bits_of(leaf[eventful::one_shot_names]), 0));
    const Ints rows = keep(plays, bits_of(leaf[eventful::rows]));
    const Floats from = load(planes.ways.from[slot] + i);
    const Floats to = load(planes.ways.to[slot] + i);
    for (Ints index = 0; any((rows & eventful::count_mask) > index); index = index + 1) {
      // The spare row is at 0, which no position is below.
      const Floats position = event_row<1>(timing, rows, index)[event::position];
      passing = passing | (plays & (min(from, to) < position) & (max(from, to) >= position));
    }
  }
  return passing;
}

template <bool Slotted>
std::size_t events_as(const Timing& timing, const Slots slots, const EventPlanes planes, std::size_t count,
                      std::uint32_t* one_shots) {
  std::size_t listed = 0;
  for (std::size_t i = 0; i < count; i += block) {
    write_loop_events<Slotted>(timing, slots, planes, i);
    if (!timing.has_one_shot_events) continue;
    for (const std::size_t character : Lanes(one_shots_passing<Slotted>(timing, slots, planes, i), i)) {
      one_shots[listed++] = static_cast<std::uint32_t>(character);
    }
  }
  return listed;
}

std::size_t events(const void* timing, const Slots& slots, const EventPlanes& planes, std::size_t count,
                   std::uint32_t* one_shots) {
  const auto kernel = slots.clips.data != nullptr ? events_as<true> : events_as<false>;
  return kernel(*static_cast<const Timing*>(timing), slots, planes, count, one_shots);
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
