#include "src/crowd/entering.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/float_mode.hpp"
#include "src/tree/timing.hpp"

namespace crowdblend::detail {
namespace {

/// Sets the count of seconds in `sum` to that of the two others. It may be either of them.
void add_counts(const CharacterRow& row, Field first, Field second, Field sum) {
  const float part = row(first, part_of_second) + row(second, part_of_second);
  const auto carry = static_cast<std::uint32_t>(part);
  row.set_integer(sum, whole_seconds, row.integer(first, whole_seconds) + row.integer(second, whole_seconds) + carry);
  row(sum, part_of_second) = part - static_cast<float>(carry);
}

/// Before the state's clock starts again: makes each slot remember how long its state's loops have played, and from
/// which phase, in case that state is entered again while it fades out.
void remember_state_clocks(const CharacterRow& row) {
  const Fields& fields = row.fields;
  for (std::size_t slot = 0; slot < fields.left_phases.count; ++slot) {
    const Field own = fields.left_seconds_of(slot);
    const bool was_left = row.is_outgoing(slot);
    add_counts(row, was_left ? own : fields.earlier_seconds, fields.state_seconds, own);
    if (!was_left) row(fields.left_phases, slot) = row(fields.entry_phase);
  }
}

/// Gives the current state, which was fading out, the clock that its slots remember.
void recall_state_clock(const CharacterRow& row) {
  const Fields& fields = row.fields;
  for (std::size_t slot = 0; slot < fields.left_phases.count; ++slot) {
    if (row(fields.mix, slot) == 0) continue;
    row(fields.entry_phase) = row(fields.left_phases, slot);
    add_counts(row, fields.left_seconds_of(slot), fields.state_seconds, fields.earlier_seconds);
    return;
  }
}

/// Starts the current state's one-shots and, unless it `returns` while it is fading out, its loops.
void start_clocks(const CharacterRow& row, bool returns) {
  const Fields& fields = row.fields;
  for (const Field field : {fields.progress, fields.state_seconds, fields.earlier_seconds}) row.clear(field);
  if (fields.entry_phase) row(fields.entry_phase) = row(fields.phase);
  if (returns) recall_state_clock(row);
  for (std::size_t slot = 0; slot < fields.positions.count; ++slot) {
    if (row.is_outgoing(slot) || !row.is_of_state(slot, row.state())) continue;
    if (row.leaf(slot).loop == Loop::once) {
      row(fields.positions, slot) = 0;
    } else if (!returns) {
      row(fields.positions, slot) = row(fields.phase);
    }
  }
}

/// With no fade, and nothing left of what played.
void cut_to_state(const CharacterRow& row, std::size_t state) {
  const Fields& fields = row.fields;
  for (const Field field : {fields.weights, fields.rates, fields.mix, fields.lagging}) row.clear(field);
  if (!fields.state) return;
  row(fields.state) = static_cast<float>(state);
  row(fields.share) = 1;
}

/// Whether a return to the state would start a one-shot that can be seen, or find two playings of one leaf.
bool return_would_jump(const CharacterRow& row, std::size_t state) {
  for (std::size_t slot = 0; slot < row.slots(); ++slot) {
    if (row.weight(slot) == 0 || !row.is_of_state(slot, state)) continue;
    if (row.leaf(slot).loop == Loop::once) return true;
    for (std::size_t other = 0; other < slot; ++other) {
      if (row.weight(other) > 0 && row.leaf_index(other) == row.leaf_index(slot)) return true;
    }
  }
  return false;
}

/// Whether a restart would move a leaf that can be seen.
bool restart_would_jump(const CharacterRow& row) {
  for (std::size_t slot = 0; slot < row.slots(); ++slot) {
    if (row.weight(slot) == 0 || row.is_outgoing(slot)) continue;
    if (row.leaf(slot).loop == Loop::once || !row.leaf(slot).sync) return true;
  }
  return false;
}

/// Makes all that plays outgoing, and `state` the current one, with no share yet.
void enter_anew(const CharacterRow& row, std::size_t state) {
  const Fields& fields = row.fields;
  for (const Field field : {fields.mix, fields.share, fields.rates, fields.lagging}) row.clear(field);
  row(fields.state) = static_cast<float>(state);
}

/// Makes what is left of a state its mix and share again, and the rest outgoing. Returns whether anything was left.
bool take_up_state(const CharacterRow& row, std::size_t state) {
  const Fields& fields = row.fields;
  if (fields.mix_sums) row(fields.mix_sums, row.state()) = row.sum(fields.mix);
  enter_anew(row, state);
  if (row.crowd.plan.fades_restarts && return_would_jump(row, state)) return false;
  for (std::size_t slot = 0; slot < row.slots(); ++slot) {
    if (row.is_of_state(slot, state)) row(fields.mix, slot) = row.weight(slot);
  }
  const float whole = fields.mix_sums ? row(fields.mix_sums, state) : 1;
  const float share = whole > 0 ? std::min(row.sum(fields.mix) / whole, 1.0f) : 0;
  row(fields.share) = share;
  if (share == 0) return false;
  for (std::size_t slot = 0; slot < row.slots(); ++slot) {
    row(fields.mix, slot) = std::min(row(fields.mix, slot) / share, max_input);
  }
  return true;
}

bool state_has_loops(const CharacterRow& row) { return row.fields.state && row.tree.state_has_loops[row.state()] > 0; }

/// Brings the phase to the synced leaves that can still be seen. They have kept a position of their own if the state
/// that was just left had no loop. Where they disagree, as in a snapshot of release 1.1.0, the state's own decide.
void take_up_phase(const CharacterRow& row) {
  const Fields& fields = row.fields;
  float heaviest = 0;
  for (std::size_t slot = 0; slot < row.slots(); ++slot) {
    const Leaf& leaf = row.leaf(slot);
    const bool is_own = row(fields.mix, slot) > 0 && leaf.sync && leaf.loop != Loop::once;
    const bool counts = state_has_loops(row) ? is_synced_loop(leaf) : is_own;
    const float weight = is_own ? 2 * max_input : row.weight(slot);
    if (!counts || weight <= heaviest || row(fields.positions, slot) >= 1) continue;
    heaviest = weight;
    row(fields.phase) = row(fields.positions, slot);
  }
}

/// Forgets on which side the character is of each event whose bit is not in `kept`.
void forget_events(const CharacterRow& row, std::uint32_t kept = 0) {
  if (!row.fields.events) return;
  for (const EventPlane plane : {events_near, events_behind}) {
    row.set_integer(row.fields.events, plane, row.integer(row.fields.events, plane) & kept);
  }
}

std::uint32_t event_column(const CharacterRow& row, std::size_t slot, eventful::Column column) {
  return integer_at(row.tree.timing.eventful, row.leaf_index(slot), column);
}

std::uint32_t names_of_visible_loops(const CharacterRow& row) {
  std::uint32_t names = 0;
  for (std::size_t slot = 0; slot < row.slots(); ++slot) {
    if (row.weight(slot) > 0) names |= event_column(row, slot, eventful::loop_names);
  }
  return names;
}

std::size_t wanted_state(const CharacterRow& row) {
  if (!row.fields.state) return 0;
  const float value = row(row.fields.parameters, row.tree.nodes[0].parameters[0]);
  return value >= 1 && value < static_cast<float>(row.tree.state_count()) ? static_cast<std::size_t>(value) : 0;
}

/// The bits of the events that a slot's one-shot has between two positions.
std::uint32_t events_between(const CharacterRow& row, std::size_t slot, float from, float to) {
  const RowTable& events = row.tree.timing.events;
  const std::uint32_t rows = event_column(row, slot, eventful::rows);
  const std::size_t first = rows >> eventful::count_bits;
  std::uint32_t passed = 0;
  for (std::size_t i = first; i < first + (rows & eventful::count_mask); ++i) {
    const float position = value_in(events, i, event::position);
    if ((from >= position) != (to >= position)) passed |= integer_at(events, i, event::bit);
  }
  return passed;
}

/// The names that heavier one-shots have, in the same playing of the slot's state. A tie goes to the lower leaf.
std::uint32_t names_of_heavier_one_shots(const CharacterRow& row, std::size_t slot) {
  const std::size_t state = row.tree.state_of(row.leaf_index(slot));
  std::uint32_t names = 0;
  for (std::size_t other = 0; other < row.slots(); ++other) {
    const bool is_heavier = row.weight(other) > row.weight(slot) ||
                            (row.weight(other) == row.weight(slot) && row.leaf_index(other) < row.leaf_index(slot));
    const bool plays_with_it = row.is_of_state(other, state) && row.is_outgoing(other) == row.is_outgoing(slot) &&
                               row.leaf_index(other) != row.leaf_index(slot);
    if (is_heavier && plays_with_it) names |= event_column(row, other, eventful::one_shot_names);
  }
  return names;
}

}  // namespace

void start_character(const CharacterRow& row) {
  cut_to_state(row, wanted_state(row));
  restart_character(row);
}

void change_state(const CharacterRow& row) {
  assert(FloatMode::is_active() && wanted_state(row) != row.state());
  remember_state_clocks(row);
  if (row.fields.events) forget_events(row, names_of_visible_loops(row));
  bool returns = false;
  if (row.crowd.plan.cuts_between_states) {
    cut_to_state(row, wanted_state(row));
  } else {
    returns = take_up_state(row, wanted_state(row));
    take_up_phase(row);
  }
  start_clocks(row, returns);
}

void restart_character(const CharacterRow& row) {
  assert(FloatMode::is_active());
  remember_state_clocks(row);
  if (row.crowd.plan.fades_restarts && restart_would_jump(row)) {
    enter_anew(row, row.state());
    forget_events(row, names_of_visible_loops(row));
  } else {
    forget_events(row);
  }
  start_clocks(row, false);
  row.clear(row.fields.restarting);
}

void jump_to_wanted_progress(const CharacterRow& row) {
  const float wanted = std::exchange(row(row.fields.wanted_progress), 0.0f);
  row(row.fields.progress) = wanted > least_wanted_progress ? wanted : 0;
}

void jump_to_phase(const CharacterRow& row, float phase) {
  assert(FloatMode::is_active() && phase >= 0 && phase < 1);
  const Fields& fields = row.fields;
  row(fields.phase) = phase;
  forget_events(row);
  for (std::size_t slot = 0; slot < fields.positions.count; ++slot) {
    const Leaf& leaf = row.leaf(slot);
    const bool follows = row.is_outgoing(slot) ? state_has_loops(row) && is_synced_loop(leaf)
                                               : (leaf.sync || row(fields.fresh) > 0) && leaf.loop != Loop::once;
    if (follows) row(fields.positions, slot) = phase;
  }
}

std::uint32_t one_shot_events(const CharacterRow& row, const Ways& ways) {
  std::uint32_t passed = 0;
  for (std::size_t slot = 0; slot < row.slots(); ++slot) {
    if (row.weight(slot) == 0 || event_column(row, slot, eventful::one_shot_names) == 0) continue;
    const std::uint32_t own = events_between(row, slot, *ways.from[slot], *ways.to[slot]);
    if (own != 0) passed |= own & ~names_of_heavier_one_shots(row, slot);
  }
  return passed;
}

std::uint32_t last_one_shot_events(const CharacterRow& row, float seconds, const Ways& ways) {
  assert(FloatMode::is_active());
  const Fields& fields = row.fields;
  const float rate = fields.own_rate && std::abs(row(fields.own_rate)) <= max_rate ? row(fields.own_rate) : 1;
  for (std::size_t slot = 0; slot < row.slots(); ++slot) {
    const float from = row(fields.positions, slot);
    const float step = row.is_outgoing(slot) ? seconds * rate * row(fields.slot_paces, slot) : 0;
    *ways.from[slot] = from;
    *ways.to[slot] = step > 0 && from + step >= 1 - end_slack ? 1 : from + step;
  }
  return one_shot_events(row, ways);
}

}  // namespace crowdblend::detail
