#include <bit>
#include <optional>

#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

/// In [0, 1), and 0 for anything that is not finite.
float fraction(double value) {
  const auto part = static_cast<float>(value - std::floor(value));
  return part < 1 ? part : 0;
}

double seconds_of(const Tick& tick, std::size_t i) {
  if (tick.held != nullptr && tick.held[i] > 0) return 0;
  return std::min<double>(tick.dt, 1e20) *
         (tick.rates != nullptr && std::abs(tick.rates[i]) <= max_rate ? tick.rates[i] : 1);
}

/// A one-shot's next position.
float progressed(double from, double to) {
  return to > from && to >= 1.0 - end_slack ? 1 : static_cast<float>(std::max(to, 0.0));
}

double bounded_cycles(double cycles) { return std::clamp(cycles, -1e9, 1e9); }

std::size_t leaf_in(const Slots& slots, std::size_t slot, std::size_t i) {
  return slots.clips.data != nullptr ? slots.clips[slot][i] : slot;
}

bool is_still(const Leaf& leaf) { return leaf.duration == 0 || leaf.speed == 0; }
bool keeps_step(const Leaf& leaf) { return leaf.sync && leaf.loop != Loop::once && !is_still(leaf); }

/// The share of its clip at which a leaf starts or, if it is a ping-pong, the share of its cycle.
double first_share(const Leaf& leaf) {
  return leaf.loop == Loop::once && leaf.speed < 0 && leaf.offset == 0 ? 1 : leaf.offset;
}

/// What a cycle adds to first_share().
double slope_of(const Leaf& leaf) {
  if (leaf.speed == 0) return 0;
  if (leaf.loop == Loop::once) return (leaf.speed > 0 ? 1 : 0) - first_share(leaf);
  return leaf.speed > 0 ? 1 : -1;
}

/// In seconds, at speed 1.
double cycle_length(const Leaf& leaf) {
  return leaf.duration * std::abs(slope_of(leaf)) * (leaf.loop == Loop::ping_pong ? 2 : 1);
}

/// The share of its clip that a leaf shows at a position. A repeating leaf's is not folded.
double shown(const Leaf& leaf, double position) {
  const double played = first_share(leaf) + slope_of(leaf) * position;
  if (leaf.loop == Loop::once) return std::clamp(played, 0.0, 1.0);
  return leaf.loop == Loop::ping_pong ? 1 - std::abs(2 * (played - std::floor(played)) - 1) : played;
}

/// The positions that a leaf goes between in one update. `to` is not folded.
struct Way {
  const Leaf* leaf;
  double from;
  double to;
};

/// Adds the ground that a leaf of this weight covers: its velocity times the signed time of its clip that it played.
void add_ground(Point& sum, const Way& way, double weight) {
  const Leaf& leaf = *way.leaf;
  const double seconds = weight * (shown(leaf, way.to) - shown(leaf, way.from)) * leaf.duration;
  sum = {sum.x + (leaf.mirror ? -seconds : seconds) * leaf.velocity.x, sum.y + seconds * leaf.velocity.y};
}

const Leaf& leaf_of(const GivenTiming& timing, const Slots& slots, std::size_t slot, std::size_t i) {
  return timing.leaves[leaf_in(slots, slot, i)];
}

/// Cycles per second.
double matched_pace(const SharedClocks& clocks, std::size_t i, Point stride, double duration) {
  if (duration == 0) return 0;
  if (clocks.movement.y == nullptr || dot(stride, stride) <= 1e-30) return 1 / duration;
  const Point movement(clocks.movement.x != nullptr ? clocks.movement.x[i] : 0, clocks.movement.y[i]);
  const double pace = within(movement, max_input) ? dot(movement, stride) / dot(stride, stride) : 0;
  return std::clamp(pace, clocks.stride.lowest / duration, clocks.stride.highest / duration);
}

/// The mean pace of the outgoing synced loops, if there are any.
std::optional<double> outgoing_pace(const GivenTiming& timing, const Slots& slots, const Outgoing& outgoing,
                                    std::size_t i) {
  if (outgoing.shares == nullptr) return std::nullopt;
  double weight = 0;
  double sum = 0;
  for (std::size_t slot = 0; slot < slots.count; ++slot) {
    if (!keeps_step(leaf_of(timing, slots, slot, i))) continue;
    weight += outgoing.leaving[slot][i];
    sum += double{outgoing.leaving[slot][i]} * outgoing.slot_paces[slot][i];
  }
  return weight > 0 ? std::optional(sum / weight) : std::nullopt;
}

/// The current state's blended duration, and the ground of one cycle of its repeating loops.
struct Cycle {
  double duration;
  Point stride;
};

Cycle blended_cycle(const GivenTiming& timing, const Slots& slots, const SharedClocks& clocks, std::size_t i) {
  double seconds = 0;
  double counted = 0;
  Point stride(0, 0);
  for (std::size_t slot = 0; slot < slots.count; ++slot) {
    const Leaf& leaf = leaf_of(timing, slots, slot, i);
    if (is_still(leaf) || !leaf.sync) continue;
    const double weight = clocks.mix[slot][i];
    seconds += weight * cycle_length(leaf) / std::abs(leaf.speed);
    counted += weight;
    if (leaf.loop == Loop::repeat) add_ground(stride, {&leaf, 0, 1}, weight);
  }
  return {counted > 0 ? seconds / counted : 0, stride};
}

void advance_character(const GivenTiming& timing, double seconds, const Slots& slots, const SharedClocks& clocks,
                       std::size_t i) {
  const auto tell = [&](SharedMove plane, double value) {
    if (clocks.moves.data != nullptr) clocks.moves[plane][i] = static_cast<float>(value);
  };
  const auto [duration, stride] = blended_cycle(timing, slots, clocks, i);
  clocks.durations[i] = static_cast<float>(std::min(duration, 1e20));

  const double own_pace = matched_pace(clocks, i, stride, duration);
  double step = bounded_cycles(seconds * own_pace);
  if (const std::optional<double> old_pace = outgoing_pace(timing, slots, clocks.outgoing, i)) {
    const bool joins = clocks.outgoing.state_has_loops[static_cast<std::size_t>(clocks.outgoing.states[i])] > 0;
    const double share = joins && duration > 0 ? clocks.outgoing.shares[i] : 0;
    // Rounded as the slots will read it, so that they stay in step with the phase.
    const auto common =
        static_cast<float>(bounded_cycles(seconds * (share * std::min(own_pace, 1e12) + (1 - share) * *old_pace)));
    tell(outgoing_step, common);
    if (joins) step = common;
  }
  tell(phase_before, clocks.phases[i]);
  tell(loop_step, step);
  tell(loop_pace, std::min(own_pace, 1e12));
  clocks.phases[i] = fraction(clocks.phases[i] + std::fmod(step, 1.0));

  if (clocks.progress == nullptr) return;
  const double pace = duration > 0 ? 1 / duration : 0;
  tell(progress_before, clocks.progress[i]);
  tell(one_shot_step, bounded_cycles(seconds * pace));
  tell(one_shot_pace, std::min(pace, 1e12));
  clocks.progress[i] = progressed(clocks.progress[i], clocks.progress[i] + bounded_cycles(seconds * pace));
}

void advance(const void* timing, const Tick& tick, const Slots& slots, const SharedClocks& clocks, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    advance_character(*static_cast<const GivenTiming*>(timing), seconds_of(tick, i), slots, clocks, i);
  }
}

double seconds_in(Planes<const float> clock, std::size_t i) {
  if (clock.data == nullptr) return 0;
  return std::bit_cast<std::int32_t>(clock[whole_seconds][i]) + double{clock[part_of_second][i]};
}

void add_seconds(Planes<float> clock, double seconds) {
  const double sum = *clock[part_of_second] + std::clamp(seconds, -1e9, 1e9);
  const auto whole = static_cast<std::uint32_t>(static_cast<std::int32_t>(std::floor(sum)));
  *clock[whole_seconds] = std::bit_cast<float>(std::bit_cast<std::uint32_t>(*clock[whole_seconds]) + whole);
  *clock[part_of_second] = static_cast<float>(sum - std::floor(sum));
}

/// Where a leaf that is not synced would be, had it played since its state was entered.
double position_by_clock(const Leaf& leaf, const StateClock& clock, std::size_t i, double pace) {
  const double seconds = seconds_in(clock.seconds, i);
  if (leaf.loop == Loop::once) return std::clamp(seconds * pace, 0.0, 1.0);
  return fraction(clock.entry_phases[i] + (seconds_in(clock.earlier_seconds, i) + seconds) * pace);
}

/// A slot's position before this update, the cycles that it moves, and its pace.
struct SlotStep {
  double from;
  double step;
  double pace;
};

SlotStep step_of_slot(const Leaf& leaf, const SlotClocks& clocks, std::size_t slot, std::size_t i, double seconds) {
  const auto shared = [&](SharedMove plane) { return clocks.moves[plane][i]; };
  if (clocks.leaving.data != nullptr && clocks.leaving[slot][i] > 0) {
    const double pace = clocks.slot_paces[slot][i];
    return {clocks.positions[slot][i], keeps_step(leaf) ? shared(outgoing_step) : bounded_cycles(seconds * pace), pace};
  }
  if (leaf.sync && leaf.loop == Loop::once)
    return {shared(progress_before), shared(one_shot_step), shared(one_shot_pace)};
  if (leaf.sync) return {shared(phase_before), shared(loop_step), shared(loop_pace)};
  const double pace = is_still(leaf) ? 0 : std::min(std::abs(leaf.speed) / cycle_length(leaf), 1e12);
  double position = clocks.positions[slot][i];
  if (position == no_value) {
    const bool is_spare = clocks.weights[slot][i] == 0;
    position = is_spare ? 0 : position_by_clock(leaf, clocks.state_clock, i, pace);
  }
  return {position, bounded_cycles(seconds * pace), pace};
}

Way move_slot(const Leaf& leaf, const SlotClocks& clocks, std::size_t slot, std::size_t i, double seconds) {
  const bool once = leaf.loop == Loop::once;
  const auto [from, step, pace] = step_of_slot(leaf, clocks, slot, i, seconds);
  const double to = once ? progressed(from, from + step) : from + step;
  if (clocks.slot_paces.data != nullptr) clocks.slot_paces[slot][i] = static_cast<float>(pace);
  if (clocks.positions.data != nullptr) clocks.positions[slot][i] = once ? static_cast<float>(to) : fraction(to);
  if (clocks.ways.from.data != nullptr) {
    clocks.ways.from[slot][i] = static_cast<float>(from);
    clocks.ways.to[slot][i] = static_cast<float>(to);
  }
  return {&leaf, from, to};
}

void move(const void* tables, const Tick& tick, const Slots& slots, const SlotClocks& clocks, std::size_t count) {
  const auto& timing = *static_cast<const GivenTiming*>(tables);
  for (std::size_t i = 0; i < count; ++i) {
    const double seconds = seconds_of(tick, i);
    Point covered(0, 0);
    for (std::size_t slot = 0; slot < slots.count; ++slot) {
      add_ground(covered, move_slot(leaf_of(timing, slots, slot, i), clocks, slot, i, seconds),
                 clocks.weights[slot][i]);
    }
    if (clocks.state_clock.seconds.data != nullptr) add_seconds(clocks.state_clock.seconds.from(i), seconds);
    if (clocks.root_motion.data == nullptr) continue;
    clocks.root_motion[0][i] = static_cast<float>(covered.x);
    clocks.root_motion[1][i] = static_cast<float>(covered.y);
  }
}

/// Calls `visit(position)` for each position at which a loop passes an event of that name.
template <class Visit>
void for_each_event(const Leaf& leaf, const std::string& name, const Visit& visit) {
  if (is_still(leaf) || leaf.loop == Loop::once) return;
  const auto position_of = [&](double moment) { return fraction((moment - first_share(leaf)) / slope_of(leaf)); };
  for (const ClipEvent& event : leaf.events) {
    if (event.name != name) continue;
    if (leaf.loop == Loop::repeat) {
      visit(position_of(event.at));
    } else {
      visit(position_of(event.at / 2.0));
      visit(position_of(1 - event.at / 2.0));
    }
  }
}

/// One name's bits of the three event planes.
struct EventBits {
  bool passed = false;
  bool near = false;
  bool behind = false;
};

/// Near an event, the side that the character was on counts, and not the side that this leaf would put it on.
void pass_event(const Way& way, const std::string& name, double at, const EventBits& was, EventBits& now) {
  double nearness = 0.25;
  for_each_event(*way.leaf, name, [&](double other) {
    if (other != at) nearness = std::min(nearness, std::abs(std::remainder(other - at, 1)) / 4);
  });
  const double nearest = at + std::floor(way.from - at + 0.5);
  const double to = way.to - nearest;
  double side = std::floor(way.from - nearest);
  if (was.near && std::abs(way.from - nearest) < nearness) {
    side = was.behind ? 0 : -1;
  } else if (way.from == nearest) {
    // Someone who was put right on the event has yet to hear it, whichever way they go.
    if (way.to == way.from) return;
    side = way.to > way.from ? -1 : 0;
  }
  if ((std::floor(to) - side) * (way.to - way.from) > 0) {
    now.passed = true;
    side = std::floor(to);
  }
  if (std::abs(std::remainder(to, 1)) >= nearness) return;
  now.near = true;
  now.behind = now.behind || side >= std::round(to);
}

/// The heaviest of the loops that have a name, and whether together they are heavy enough to be heard.
struct Leader {
  std::optional<Way> way;
  bool is_audible = false;
};

Leader leader_for(const GivenTiming& timing, const std::string& name, const Slots& slots, const EventPlanes& planes,
                  std::size_t i) {
  Leader leader;
  float heaviest = 0;
  double named = 0;
  double all = 0;
  for (std::size_t slot = 0; slot < slots.count; ++slot) {
    const Leaf& leaf = leaf_of(timing, slots, slot, i);
    const float weight = planes.weights[slot][i];
    bool has_name = false;
    for_each_event(leaf, name, [&](double) { has_name = true; });
    all += weight;
    if (!has_name) continue;
    named += weight;
    if (weight > heaviest || (leader.way && weight == heaviest && &leaf < leader.way->leaf)) {
      leader.way = Way{&leaf, planes.ways.from[slot][i], planes.ways.to[slot][i]};
      heaviest = weight;
    }
  }
  leader.is_audible = named >= least_audible * all;
  return leader;
}

void write_loop_events(const GivenTiming& timing, const Slots& slots, const EventPlanes& planes, std::size_t i) {
  planes.bits[events_passed][i] = 0;
  for (std::size_t bit = 0; bit < timing.event_names.size(); ++bit) {
    const std::string& name = timing.event_names[bit];
    const Leader leader = leader_for(timing, name, slots, planes, i);
    if (!leader.way) continue;
    const auto get = [&](EventPlane plane) { return (planes.bits[plane][i] >> bit & 1) != 0; };
    const auto set = [&](EventPlane plane, bool value) {
      planes.bits[plane][i] = (planes.bits[plane][i] & ~(1U << bit)) | (value ? 1U << bit : 0);
    };
    const EventBits was{false, get(events_near), get(events_behind)};
    EventBits now;
    for_each_event(*leader.way->leaf, name, [&](double at) { pass_event(*leader.way, name, at, was, now); });
    set(events_passed, now.passed && leader.is_audible);
    set(events_near, now.near);
    set(events_behind, now.behind);
  }
}

/// Lists everyone.
std::size_t events(const void* timing, const Slots& slots, const EventPlanes& planes, std::size_t count,
                   std::uint32_t* one_shots) {
  for (std::uint32_t i = 0; i < count; ++i) {
    write_loop_events(*static_cast<const GivenTiming*>(timing), slots, planes, i);
    one_shots[i] = i;
  }
  return count;
}

void times(const void* timing, const float* positions, const std::uint32_t* clips, std::size_t count, float* out) {
  const std::span leaves = static_cast<const GivenTiming*>(timing)->leaves;
  for (std::size_t i = 0; i < count; ++i) {
    const Leaf& leaf = leaves[clips[i]];
    const double share = leaf.loop == Loop::repeat ? fraction(shown(leaf, positions[i])) : shown(leaf, positions[i]);
    out[i] = static_cast<float>(share * leaf.duration);
  }
}

}  // namespace

const ClockKernels clocks{advance, move, events, times};

}  // namespace crowdblend::detail::reference
