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

/// A one-shot's next position.
HWY_INLINE Floats progressed(const Floats& position, const Floats& step) {
  return select((position + step >= 1 - end_slack) & (step > 0.0f), 1.0f, at_least_zero(position + step));
}

/// A loop's next position. The phase and the slots share this, so that loops that are in step stay so to the bit.
HWY_INLINE Floats looped(const Floats& position, const Floats& step) { return fraction(position + fraction(step)); }

/// The share of its duration that a ping-pong leaf shows, at `cycles` from its first frame.
HWY_INLINE Floats there_and_back(const Floats& cycles) {
  const Floats folded = fraction(cycles);
  return 2.0f * min(folded, 1.0f - folded);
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

/// How fast a clock runs, as SharedMove has it.
struct Speed {
  Floats step;
  Floats pace;
};

/// For a cycle of `duration` seconds, played `factor` times as fast.
HWY_INLINE Speed speed_of(const Floats& seconds, const Floats& factor, const Floats& duration) {
  return {bounded(keep(duration > 0.0f, seconds * factor / duration), most_cycles),
          min(keep(duration > 0.0f, factor / duration), 1e12f)};
}

/// Writes the step of the outgoing synced loops, and returns that of the phase. The two are the same if the current
/// state has synced loops too.
template <bool Slotted>
HWY_INLINE Floats step_in_fade(const Timing& timing, const Slots& slots, const SharedClocks& clocks, std::size_t i,
                               const Floats& seconds, const Speed& own, const Mask& has_pace) {
  const Outgoing& outgoing = clocks.outgoing;
  const Floats share = load(outgoing.shares + i);
  if (!any(share < 1.0f)) return own.step;
  Floats weight = 0.0f;
  Floats weighted_pace = 0.0f;
  for (std::size_t slot = 0; slot < slots.count; ++slot) {
    Floats leaving = load(outgoing.leaving[slot] + i);
    if (!timing.all_synced_loops) {
      const Ints kind = bits_of(leaf_row<Slotted, 1>(timing.moving, slots, slot, i)[moving::kind]);
      leaving = keep(has_bit(kind, moving::synced_loop), leaving);
    }
    weight = weight + leaving;
    weighted_pace = mul_add(leaving, load(outgoing.slot_paces[slot] + i), weighted_pace);
  }
  const Floats old_pace = keep(weight > 0.0f, weighted_pace / weight);
  Mask joins = weight > 0.0f;
  if (!timing.all_synced_loops) {
    const std::span<const float> table = outgoing.state_has_loops;
    joins = joins & (look_up(table.data(), table.size(), nearest_ints(load(outgoing.states + i))) > 0.0f);
  }
  const Floats common_pace = mul_add(keep(joins & has_pace, share), own.pace - old_pace, old_pace);
  const Floats step = bounded(seconds * common_pace, most_cycles);
  store(clocks.moves[outgoing_step] + i, step);
  return select(joins, step, own.step);
}

template <bool Slotted, bool Strides>
void advance_as(const Timing& timing, const Tick tick, const Slots slots, const SharedClocks clocks,
                std::size_t count) {
  constexpr std::size_t columns = Strides ? 4 : 2;
  for (std::size_t i = 0; i < count; i += block) {
    Floats cycle = 0.0f;
    Floats counted = 0.0f;
    Points stride{0.0f, 0.0f};
    for (std::size_t slot = 0; slot < slots.count; ++slot) {
      const Floats weight = load(clocks.mix[slot] + i);
      const auto leaf = leaf_row<Slotted, columns>(timing.pacing, slots, slot, i);
      cycle = mul_add(weight, leaf[pacing::seconds], cycle);
      counted = mul_add(weight, leaf[pacing::counted], counted);
      if constexpr (Strides) {
        stride = {mul_add(weight, leaf[pacing::stride_x], stride.x), mul_add(weight, leaf[pacing::stride_y], stride.y)};
      }
    }
    const Floats duration = keep(counted > 0.0f, cycle / counted);
    store_output(clocks.durations + i, duration);

    const Floats seconds = seconds_of(tick, i);
    const Floats phase = load(clocks.phases + i);
    Speed loops = speed_of(seconds, Strides ? stride_factor(clocks, i, stride, duration) : 1.0f, duration);
    if (clocks.moves.data == nullptr) {
      store_output(clocks.phases + i, looped(phase, loops.step));
      continue;
    }
    if (clocks.progress != nullptr) {
      const Speed one_shots = Strides ? speed_of(seconds, 1.0f, duration) : loops;
      const Floats progress = load(clocks.progress + i);
      store(clocks.progress + i, progressed(progress, one_shots.step));
      store(clocks.moves[progress_before] + i, progress);
      store(clocks.moves[one_shot_step] + i, one_shots.step);
      store(clocks.moves[one_shot_pace] + i, one_shots.pace);
    }
    if (clocks.outgoing.shares != nullptr) {
      loops.step = step_in_fade<Slotted>(timing, slots, clocks, i, seconds, loops, duration > 0.0f);
    }
    store_output(clocks.phases + i, looped(phase, loops.step));
    store(clocks.moves[phase_before] + i, phase);
    store(clocks.moves[loop_step] + i, loops.step);
    store(clocks.moves[loop_pace] + i, loops.pace);
  }
}

void advance(const void* timing, const Tick& tick, const Slots& slots, const SharedClocks& clocks, std::size_t count) {
  const bool strides = clocks.movement.y != nullptr;
  const auto kernel = slots.clips.data != nullptr ? (strides ? advance_as<true, true> : advance_as<true, false>)
                                                  : (strides ? advance_as<false, true> : advance_as<false, false>);
  kernel(*static_cast<const Timing*>(timing), tick, slots, clocks, count);
}

/// Where a leaf that is not synced would be, had it played since its state was entered.
HWY_INLINE Floats position_by_clock(const StateClock& clock, std::size_t i, const Floats& pace,
                                    const Ints& pace_fraction, const Mask& once) {
  Ints whole = bits_of(load(clock.seconds[whole_seconds] + i));
  Floats part = load(clock.seconds[part_of_second] + i);
  const Floats of_one_shot = clamp_to_unit((to_floats(whole) + part) * pace);
  if (clock.earlier_seconds.data != nullptr) {
    whole = whole + bits_of(load(clock.earlier_seconds[whole_seconds] + i));
    part = part + load(clock.earlier_seconds[part_of_second] + i);
  }
  // The product of the integers wraps, which drops the whole cycles.
  const Floats cycles = mul_add(to_floats(whole * pace_fraction), 0x1p-32f, fraction(part * pace));
  return select(once, of_one_shot, fraction(load(clock.entry_phases + i) + cycles));
}

HWY_INLINE void add_seconds(Planes<float> clock, const Floats& seconds) {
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

/// What kinds of leaves a tree has, from the cheapest to move to the dearest.
enum class Leaves { synced_loops, loops, any };

/// Moves the slots of one block.
template <bool Slotted, Leaves Kinds>
class SlotMover {
 public:
  HWY_INLINE SlotMover(const Timing& timing, const Slots& slots, const SlotClocks& clocks, std::size_t i,
                       const Floats& seconds)
      : timing_(timing),
        slots_(slots),
        clocks_(clocks),
        i_(i),
        seconds_(seconds),
        fades_(clocks.shares != nullptr && any(load(clocks.shares + i) < 1.0f)) {}

  /// Moves one slot's position on, by its shared clock or at its own pace.
  HWY_INLINE Travel travel(std::size_t slot, const Ints& kind, const Floats& own_pace) const {
    Travel way{shared(phase_before), shared(loop_step), 0.0f};
    if (clocks_.positions.data == nullptr) return {way.from, way.step, way.from + way.step};

    const Mask once = Kinds == Leaves::any ? has_bit(kind, moving::once) : no_lanes();
    Floats pace = shared(loop_pace);
    if (Kinds == Leaves::any && clocks_.has_progress) {
      way.from = select(once, shared(progress_before), way.from);
      way.step = select(once, shared(one_shot_step), way.step);
      pace = select(once, shared(one_shot_pace), pace);
    }
    if constexpr (Kinds != Leaves::synced_loops) {
      const Mask unsynced = has_bit(kind, moving::unsynced);
      pace = select(unsynced, own_pace, pace);
      way.from = select(unsynced, own_position(slot, unsynced, once), way.from);
      way.step = select(unsynced, step_at(own_pace), way.step);
    }
    if (fades_) {
      const Mask outgoing = load(clocks_.leaving[slot] + i_) > 0.0f;
      pace = select(outgoing, load(clocks_.slot_paces[slot] + i_), pace);
      Floats step = shared(outgoing_step);
      if (Kinds != Leaves::synced_loops) step = select(has_bit(kind, moving::synced_loop), step, step_at(pace));
      way.from = select(outgoing, load(clocks_.positions[slot] + i_), way.from);
      way.step = select(outgoing, step, way.step);
    }
    if (clocks_.slot_paces.data != nullptr) store_output(clocks_.slot_paces[slot] + i_, pace);

    way.to = way.from + way.step;
    Floats position = looped(way.from, way.step);
    if constexpr (Kinds == Leaves::any) {
      way.to = select(once, progressed(way.from, way.step), way.to);
      position = select(once, way.to, position);
    }
    store_output(clocks_.positions[slot] + i_, position);
    return way;
  }

  /// How many times the slot covered its leaf's ground.
  HWY_INLINE Floats grounds_covered(std::size_t slot, const Ints& kind, const Travel& way) const {
    Floats covered = way.step;
    if (Kinds == Leaves::any) covered = select(has_bit(kind, moving::once), way.to - way.from, covered);
    if (!timing_.has_ping_pong) return covered;
    const Floats from = way.from - whole_row(slot)[moving::turning_point];
    const Floats net = there_and_back(from + fraction(way.step)) - there_and_back(from);
    return select(has_bit(kind, moving::ping_pong), net, covered);
  }

 private:
  HWY_INLINE Floats shared(SharedMove plane) const { return load(clocks_.moves[plane] + i_); }
  HWY_INLINE Floats step_at(const Floats& pace) const { return bounded(seconds_ * pace, most_cycles); }
  HWY_INLINE auto whole_row(std::size_t slot) const { return leaf_row<Slotted, 6>(timing_.moving, slots_, slot, i_); }

  /// Of the leaves that are not synced. A spare slot starts from 0.
  HWY_INLINE Floats own_position(std::size_t slot, const Mask& unsynced, const Mask& once) const {
    const Floats stored = load(clocks_.positions[slot] + i_);
    if (!Slotted) return stored;
    const Floats position = drop(stored > 1.0f, stored);
    const Mask is_new = unsynced & (stored > 1.0f) & (load(clocks_.weights[slot] + i_) > 0.0f);
    if (HWY_LIKELY(!any(is_new))) return position;
    const auto leaf = whole_row(slot);
    const Floats by_clock =
        position_by_clock(clocks_.state_clock, i_, leaf[moving::own_pace], bits_of(leaf[moving::pace_fraction]), once);
    return select(is_new, by_clock, position);
  }

  const Timing& timing_;
  const Slots& slots_;
  const SlotClocks& clocks_;
  std::size_t i_;
  Floats seconds_;
  /// Whether any character of the block is in a fade.
  bool fades_;
};

template <bool Slotted, Leaves Kinds, bool RootMotion>
void move_as(const Timing& timing, const Tick tick, const Slots slots, const SlotClocks clocks, std::size_t count) {
  constexpr std::size_t columns = RootMotion ? 4 : 2;
  for (std::size_t i = 0; i < count; i += block) {
    const Floats seconds = seconds_of(tick, i);
    const SlotMover<Slotted, Kinds> mover(timing, slots, clocks, i, seconds);
    Points covered{0.0f, 0.0f};
    for (std::size_t slot = 0; slot < slots.count; ++slot) {
      const auto leaf = leaf_row<Slotted, columns>(timing.moving, slots, slot, i);
      const Ints kind = bits_of(leaf[moving::kind]);
      const Travel way = mover.travel(slot, kind, leaf[moving::own_pace]);
      if (clocks.ways.from.data != nullptr) {
        store(clocks.ways.from[slot] + i, way.from);
        store(clocks.ways.to[slot] + i, way.to);
      }
      if constexpr (RootMotion) {
        const Floats times = load(clocks.weights[slot] + i) * mover.grounds_covered(slot, kind, way);
        covered = {mul_add(times, leaf[moving::ground_x], covered.x),
                   mul_add(times, leaf[moving::ground_y], covered.y)};
      }
    }
    if (clocks.state_clock.seconds.data != nullptr) add_seconds(clocks.state_clock.seconds.from(i), seconds);
    if (!RootMotion) continue;
    store_output(clocks.root_motion[0] + i, covered.x);
    store_output(clocks.root_motion[1] + i, covered.y);
  }
}

/// Only crowds with slots, which are what we recommend, have code for each kind of tree.
template <bool RootMotion>
auto mover_for(const Timing& timing, const Slots& slots) {
  if (slots.clips.data == nullptr) return move_as<false, Leaves::any, RootMotion>;
  if (timing.all_synced_loops) return move_as<true, Leaves::synced_loops, RootMotion>;
  return timing.has_one_shots ? move_as<true, Leaves::any, RootMotion> : move_as<true, Leaves::loops, RootMotion>;
}

void move(const void* tables, const Tick& tick, const Slots& slots, const SlotClocks& clocks, std::size_t count) {
  const auto& timing = *static_cast<const Timing*>(tables);
  const auto kernel =
      clocks.root_motion.data != nullptr ? mover_for<true>(timing, slots) : mover_for<false>(timing, slots);
  kernel(timing, tick, slots, clocks, count);
}

/// The share of its duration that a leaf shows, from `played`, which is sampling::start plus what its position adds.
HWY_INLINE Floats share_shown(const Floats& played, const Floats& loop) {
  return select(equal(loop, static_cast<float>(Loop::once)), clamp_to_unit(played),
                select(equal(loop, static_cast<float>(Loop::ping_pong)), there_and_back(played), fraction(played)));
}

void times(const void* tables, const float* positions, const std::uint32_t* clips, std::size_t count, float* out) {
  const auto& timing = *static_cast<const Timing*>(tables);
  if (timing.plain) {
    for (std::size_t i = 0; i < count; i += block) {
      store_output(out + i, load(positions + i) * look_up<1>(timing.sampling, clips + i)[sampling::duration]);
    }
    return;
  }
  for (std::size_t i = 0; i < count; i += block) {
    const auto leaf = look_up<4>(timing.sampling, clips + i);
    const Floats played = mul_add(leaf[sampling::slope], load(positions + i), leaf[sampling::start]);
    const Floats share = timing.all_repeat ? fraction(played) : share_shown(played, leaf[sampling::loop]);
    store_output(out + i, share * leaf[sampling::duration]);
  }
}

constexpr ClockKernels clocks_entry{advance, move, events, times};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<ClockKernels> clocks = CROWDBLEND_PER_TARGET(clocks_entry);
}  // namespace crowdblend::detail::highway
#endif
