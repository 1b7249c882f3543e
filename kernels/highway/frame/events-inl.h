// The events that each character's heaviest leaf passes.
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

/// The heaviest leaf with events so far, and the positions that it goes from and to. `to` is not folded.
struct Leader {
  HWY_INLINE Leader() : weight(0.0f), rows(0), from(0.0f), to(0.0f) {}

  HWY_INLINE void consider(const Floats& its_weight, const Ints& its_rows, const Floats& its_from,
                           const Floats& its_to) {
    // Rows rise with the leaf, so a tie goes to the same leaf whatever the order of the slots.
    const Mask leads = (its_rows > 0) & (count_up(rows > its_rows, bits_of(its_weight)) > bits_of(weight));
    weight = select(leads, its_weight, weight);
    rows = select(leads, its_rows, rows);
    from = select(leads, its_from, from);
    to = select(leads, its_to, to);
  }

  Floats weight;
  /// As in Timing::moving.
  Ints rows;
  Floats from;
  Floats to;
};

HWY_INLINE Mask has_bit(const Ints& bits, const Ints& bit) { return ~equal(bits & bit, 0); }

/// An event recurs every cycle, so a character's side of it is a whole number: 0 just after the nearest, -1 before.
HWY_INLINE void pass_events(const RowTable& table, const Leader& leader, Planes<std::uint32_t> planes) {
  const Ints was_near = load(planes[events_near]);
  const Ints was_behind = load(planes[events_behind]);
  const Mask forwards = leader.to > leader.from;
  const Mask backwards = leader.to < leader.from;
  const Ints event_count = leader.rows & 0xFF;
  Ints passed = 0;
  Ints near = keep(equal(event_count, 0), was_near);
  Ints behind = keep(equal(event_count, 0), was_behind);
  for (Ints event = 0; any(event_count > event); event = event + 1) {
    const auto [at, nearness, field] =
        look_up<3>(table, keep(event_count > event, shift_right<8>(leader.rows) + event));
    const Ints bit = bits_of(field);
    const Floats nearest = at + floor(leader.from - at + 0.5f);
    const Floats from = leader.from - nearest;
    const Floats to = leader.to - nearest;
    const Mask is_carried = (abs(from) < nearness) & has_bit(was_near, bit);
    const Floats side = select(is_carried, drop(has_bit(was_behind, bit), Floats(-1.0f)), floor(from));
    const Mask passes = (forwards & (floor(to) > side)) | (backwards & (floor(to) < side));
    const Floats next_nearest = floor(to + 0.5f);
    const Mask is_near = abs(to - next_nearest) < nearness;
    passed = passed | keep(passes, bit);
    near = near | keep(is_near, bit);
    behind = behind | keep(is_near & (select(passes, floor(to), side) >= next_nearest), bit);
  }
  store(planes[events_passed], passed);
  store(planes[events_near], near);
  store(planes[events_behind], behind);
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
