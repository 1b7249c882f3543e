#include "src/crowd/invariants.hpp"

#include <cfloat>
#include <cmath>

namespace crowdblend::detail {
namespace {

/// For sums of weights: far more than rounding leaves, and too little to see.
constexpr float sum_tolerance = 1e-3f;

bool all_within(const CharacterRow& row, Field field, float low, float high) {
  for (std::size_t plane = 0; plane < field.count; ++plane) {
    if (!(row(field, plane) >= low && row(field, plane) <= high)) return false;
  }
  return true;
}

bool all_at_most(const CharacterRow& row, Field field, std::uint64_t highest) {
  for (std::size_t plane = 0; plane < field.count; ++plane) {
    if (row.integer(field, plane) > highest) return false;
  }
  return true;
}

bool are_fractions(const CharacterRow& row, Field field) { return all_within(row, field, 0, 1); }

bool sums_to_one(const CharacterRow& row, Field field, bool may_be_empty) {
  const float sum = row.sum(field);
  return !field || std::abs(sum - 1) <= sum_tolerance || (may_be_empty && sum == 0);
}

bool has_sound_weights(const CharacterRow& row) {
  const Fields& fields = row.fields;
  const bool normalized = row.tree.normalized;
  // A state's mix is empty while it waits for its first slot.
  const bool sums_hold = !normalized || (sums_to_one(row, fields.weights, false) &&
                                         sums_to_one(row, fields.mix, row.crowd.plan.slots_change_hands));
  return sums_hold && all_within(row, fields.weights, 0, normalized ? 1 : max_input) &&
         all_within(row, fields.mix, 0, max_input) && all_within(row, fields.mix_sums, 0, 1e16f) &&
         all_within(row, fields.rates, -1e20f, 1e20f) && are_fractions(row, fields.active_weights) &&
         sums_to_one(row, fields.active_weights, !normalized) &&
         all_at_most(row, fields.active_clips, row.tree.leaves.size() - 1);
}

bool has_sound_clocks(const CharacterRow& row) {
  const Fields& fields = row.fields;
  const auto is_sound = [&](Field seconds) { return !seconds || are_fractions(row, seconds.part(part_of_second, 1)); };
  for (std::size_t slot = 0; slot < fields.left_phases.count; ++slot) {
    if (!is_sound(fields.left_seconds_of(slot))) return false;
  }
  return all_within(row, fields.phase, 0, 1 - 0x1p-24f) && all_within(row, fields.duration, 0, 1e21f) &&
         are_fractions(row, fields.progress) && are_fractions(row, fields.positions) &&
         all_within(row, fields.slot_paces, 0, 1e12f) && are_fractions(row, fields.entry_phase) &&
         is_sound(fields.state_seconds) && is_sound(fields.earlier_seconds) && are_fractions(row, fields.left_phases);
}

/// The active clips must be sound.
bool has_sound_outputs(const CharacterRow& row) {
  const Fields& fields = row.fields;
  const auto is_in_clip = [&](float time, std::size_t leaf) {
    return time >= 0 && time <= row.tree.leaves[leaf].duration;
  };
  for (std::size_t leaf = 0; leaf < fields.times.count; ++leaf) {
    if (!is_in_clip(row(fields.times, leaf), leaf)) return false;
  }
  for (std::size_t slot = 0; slot < fields.active_clips.count; ++slot) {
    if (!is_in_clip(row(fields.active_times, slot), row.integer(fields.active_clips, slot))) return false;
  }
  return all_within(row, fields.facing, -2, 2) && all_within(row, fields.root_motion, -FLT_MAX, FLT_MAX) &&
         all_at_most(row, fields.events, (std::uint64_t{1} << row.tree.event_names.size()) - 1);
}

/// Whether the current state's leaves alone have a mix or a spring's rate, and the others hold what its share leaves.
/// The weights must be sound.
bool fade_adds_up(const CharacterRow& row) {
  const Fields& fields = row.fields;
  const float state = row(fields.state);
  if (!(state >= 0 && state < static_cast<float>(row.tree.state_count()) && std::floor(state) == state)) return false;
  float sum = row(fields.share);
  for (std::size_t slot = 0; slot < row.slots(); ++slot) {
    const bool is_mixed = row(fields.mix, slot) > 0;
    const bool is_earlier_playing = row.crowd.plan.fades_restarts && row.is_outgoing(slot);
    if (row.is_of_state(slot, row.state()) && !is_earlier_playing) {
      if (!is_mixed && row.weight(slot) > 0) return false;
      continue;
    }
    if (is_mixed || (fields.rates && row(fields.rates, slot) != 0)) return false;
    sum += row.weight(slot);
  }
  return !row.tree.normalized || std::abs(sum - 1) <= sum_tolerance;
}

}  // namespace

bool holds_invariants(const CharacterRow& row) {
  const Fields& fields = row.fields;
  for (const Field field : {fields.fresh, fields.restarting, fields.wanted_progress, fields.share, fields.lagging}) {
    if (!are_fractions(row, field)) return false;
  }
  return has_sound_weights(row) && has_sound_clocks(row) && has_sound_outputs(row) &&
         (!fields.state || fade_adds_up(row));
}

}  // namespace crowdblend::detail
