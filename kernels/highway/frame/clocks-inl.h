// The shared phase, each slot's position, root motion, and clip times.
#include "kernels/highway/frame/events-inl.h"
#include "kernels/highway/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// Bounds on the seconds and cycles of one update, which keep all that follows from them finite.
constexpr float most_seconds = 1e20f;
constexpr float most_cycles = 1e9f;

/// In [0, 1), and 0 for anything that is not finite.
HWY_INLINE Floats fraction(const Floats& value) {
  const Floats part = value - floor(value);
  return keep(part < 1.0f, part);
}

HWY_INLINE Floats bounded(const Floats& value, float most) { return min(max(value, -most), most); }

/// A one-shot's next position. The last step also takes up the rounding of those before, so that it ends on time.
HWY_INLINE Floats progressed(const Floats& position, const Floats& step) {
  return select((position + step >= 1 - 4e-6f) & (step > 0.0f), 1.0f, at_least_zero(position + step));
}

HWY_INLINE Floats seconds_of(const Tick& tick, std::size_t i) {
  Floats seconds = std::min(tick.dt, most_seconds);
  if (tick.rates != nullptr) {
    const Floats rate = load(tick.rates + i);
    seconds = select(abs(rate) <= max_rate, seconds * rate, seconds);
  }
  if (tick.held != nullptr) seconds = drop(load(tick.held + i) > 0.0f, seconds);
  return seconds;
}

/// The first fields of the row of the leaf that each lane has in a slot.
template <bool Slotted, std::size_t Fields>
HWY_INLINE std::array<Floats, Fields> leaf_fields(const RowTable& table, const Slots& slots, std::size_t slot,
                                                  std::size_t i) {
  if constexpr (Slotted) return look_up<Fields>(table, slots.clips[slot] + i);
  std::array<Floats, Fields> fields;
  CROWDBLEND_UNROLL(8)
  for (std::size_t field = 0; field < Fields; ++field) fields[field] = table.rows()[slot * RowTable::row_size + field];
  return fields;
}

/// By how much the pace must change for a cycle's `ground` to match the movement.
HWY_INLINE Floats stride_factor(const SharedClocks& clocks, std::size_t i, const Points& ground,
                                const Floats& duration) {
  Points movement{0.0f, load(clocks.movement.y + i)};
  if (clocks.movement.x != nullptr) movement.x = load(clocks.movement.x + i);
  zero_invalid(movement);
  const Floats squared = min(squared_length(ground.x, ground.y), 1e37f);
  const Floats along = mul_add(movement.x, ground.x, movement.y * ground.y);
  const Floats matching = keep(along > 0.0f, along / squared * duration);
  return select((squared > 1e-30f) & (duration > 0.0f), min(max(matching, clocks.stride.lowest), clocks.stride.highest),
                1.0f);
}

template <bool Slotted, bool Strides>
void advance_as(const Timing& timing, const Tick tick, const Slots slots, const SharedClocks clocks,
                std::size_t count) {
  for (std::size_t i = 0; i < count; i += block) {
    Floats seconds = 0.0f;
    Floats counted = 0.0f;
    Points ground{0.0f, 0.0f};
    for (std::size_t slot = 0; slot < slots.count; ++slot) {
      const Floats weight = load(clocks.mix[slot] + i);
      const auto leaf = leaf_fields < Slotted, Strides ? 4 : 2 > (timing.pacing, slots, slot, i);
      seconds = mul_add(weight, leaf[0], seconds);
      counted = mul_add(weight, leaf[1], counted);
      if constexpr (Strides) ground = {mul_add(weight, leaf[2], ground.x), mul_add(weight, leaf[3], ground.y)};
    }
    const Floats duration = keep(counted > 0.0f, seconds / counted);
    const Floats factor = Strides ? stride_factor(clocks, i, ground, duration) : 1.0f;
    const Floats step = bounded(keep(duration > 0.0f, seconds_of(tick, i) * factor / duration), most_cycles);
    store_output(clocks.durations + i, duration);
    store_output(clocks.phases + i, fraction(load(clocks.phases + i) + fraction(step)));
    if (clocks.progress != nullptr) store(clocks.progress + i, progressed(load(clocks.progress + i), step));
    if (clocks.steps == nullptr) continue;
    store(clocks.steps + i, step);
    store(clocks.paces + i, min(keep(duration > 0.0f, factor / duration), 1e12f));
  }
}

void advance(const void* timing, const Tick& tick, const Slots& slots, const SharedClocks& clocks, std::size_t count) {
  const bool strides = clocks.movement.y != nullptr;
  const auto kernel = slots.clips.data != nullptr ? (strides ? advance_as<true, true> : advance_as<true, false>)
                                                  : (strides ? advance_as<false, true> : advance_as<false, false>);
  kernel(*static_cast<const Timing*>(timing), tick, slots, clocks, count);
}

/// Where a leaf that is not synced would be, had it played since its state was entered.
HWY_INLINE Floats position_by_clock(Planes<const float> clock, const Floats& pace, const Ints& pace_fraction,
                                    const Mask& once) {
  const Ints whole = bits_of(load(clock[whole_seconds]));
  const Floats part = load(clock[part_of_second]);
  const Floats cycles = mul_add(to_floats(whole * pace_fraction), 0x1p-32f, fraction(part * pace));
  return select(once, clamp_to_unit((to_floats(whole) + part) * pace), fraction(load(clock[entry_phase]) + cycles));
}

HWY_INLINE void advance_state_clock(Planes<float> clock, const Floats& seconds) {
  const Floats sum = load(clock[part_of_second]) + bounded(seconds, 1e9f);
  store(clock[whole_seconds], from_bits(bits_of(load(clock[whole_seconds])) + nearest_ints(floor(sum))));
  store(clock[part_of_second], sum - floor(sum));
}

/// What one update does to a slot, in cycles. `to` is not folded.
struct Travel {
  Floats from;
  Floats step;
  Floats to;
};

/// Moves one slot's position on. `own_pace` is negative for a synced leaf.
HWY_INLINE Travel travel(const SlotClocks& clocks, std::size_t slot, std::size_t i, const Floats& seconds,
                         const Floats& own_pace, const Ints& pace_fraction, const Mask& once) {
  Travel way{load(clocks.phases + i), load(clocks.steps + i), 0.0f};
  if (clocks.progress != nullptr) way.from = select(once, load(clocks.progress + i), way.from);
  if (clocks.positions.data == nullptr) return {way.from, way.step, way.from + way.step};

  Mask by_itself = own_pace >= 0.0f;
  Floats pace = select(by_itself, own_pace, load(clocks.paces + i));
  if (clocks.leaving.data != nullptr) {
    const Mask outgoing = load(clocks.leaving[slot] + i) > 0.0f;
    by_itself = by_itself | outgoing;
    pace = select(outgoing, load(clocks.slot_paces[slot] + i), pace);
    store(clocks.slot_paces[slot] + i, pace);
  }
  way.from = select(by_itself, load(clocks.positions[slot] + i), way.from);
  if (const Mask is_new = way.from > 1.0f; clocks.state_clock.data != nullptr && any(is_new))
    way.from = select(is_new, position_by_clock(clocks.state_clock.from(i), pace, pace_fraction, once), way.from);
  way.step = select(by_itself, bounded(seconds * pace, most_cycles), way.step);
  way.to = select(once, progressed(way.from, way.step), way.from + way.step);
  store(clocks.positions[slot] + i, select(once, way.to, fraction(way.from + fraction(way.step))));
  return way;
}

template <bool Slotted>
void move_as(const Timing& timing, const Tick tick, const Slots slots, const SlotClocks clocks, std::size_t count) {
  for (std::size_t i = 0; i < count; i += block) {
    const Floats seconds = seconds_of(tick, i);
    Points covered{0.0f, 0.0f};
    Leader leader;
    for (std::size_t slot = 0; slot < slots.count; ++slot) {
      const auto [own_pace, end, ground_x, ground_y, pace_fraction, event_rows] =
          leaf_fields<Slotted, 6>(timing.moving, slots, slot, i);
      const Mask once = end >= 0.0f;
      const Travel way = travel(clocks, slot, i, seconds, own_pace, bits_of(pace_fraction), once);
      const Floats weight = load(clocks.weights[slot] + i);
      const Floats played = weight * select(once, min(way.to, end) - min(way.from, end), way.step);
      covered = {mul_add(played, ground_x, covered.x), mul_add(played, ground_y, covered.y)};
      const Floats scale = select(once, Floats(Timing::one_shot_scale), 1.0f);
      if (clocks.events.data != nullptr) leader.consider(weight, bits_of(event_rows), way.from * scale, way.to * scale);
    }
    if (clocks.state_clock.data != nullptr) advance_state_clock(clocks.state_clock.from(i), seconds);
    if (clocks.events.data != nullptr) pass_events(timing.events, leader, clocks.events.from(i));
    if (clocks.root_motion.data == nullptr) continue;
    store_output(clocks.root_motion[0] + i, covered.x);
    store_output(clocks.root_motion[1] + i, covered.y);
  }
}

void move(const void* timing, const Tick& tick, const Slots& slots, const SlotClocks& clocks, std::size_t count) {
  (slots.clips.data != nullptr ? move_as<true> : move_as<false>)(*static_cast<const Timing*>(timing), tick, slots,
                                                                 clocks, count);
}

/// The share of its duration that a leaf shows, at `played` cycles from its first frame.
HWY_INLINE Floats share_shown(const Floats& played, const Floats& loop) {
  const Floats folded = fraction(played);
  const Floats there_and_back = 2.0f * min(folded, 1.0f - folded);
  return select(equal(loop, static_cast<float>(Loop::once)), clamp_to_unit(played),
                select(equal(loop, static_cast<float>(Loop::ping_pong)), there_and_back, folded));
}

void times(const void* tables, const float* positions, const std::uint32_t* clips, std::size_t count, float* out) {
  const auto& timing = *static_cast<const Timing*>(tables);
  for (std::size_t i = 0; timing.plain && i < count; i += block)
    store_output(out + i, load(positions + i) * look_up<1>(timing.sampling, clips + i)[0]);
  for (std::size_t i = 0; !timing.plain && i < count; i += block) {
    const auto [duration, start, direction, loop] = look_up<4>(timing.sampling, clips + i);
    const Floats played = mul_add(direction, load(positions + i), start);
    store_output(out + i, (timing.all_repeat ? fraction(played) : share_shown(played, loop)) * duration);
  }
}

constexpr ClockKernels clocks_entry{advance, move, times};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<ClockKernels> clocks = CROWDBLEND_PER_TARGET(clocks_entry);
}  // namespace crowdblend::detail::highway
#endif
