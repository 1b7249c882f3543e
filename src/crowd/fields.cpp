#include "src/crowd/fields.hpp"

#include <algorithm>

namespace crowdblend::detail {
namespace {

/// Hands out fields one after another.
class FieldCounter {
 public:
  Field operator()(std::size_t count, bool needed = true) {
    const Field field{next_, needed ? count : 0};
    next_ = field.end();
    return field;
  }

 private:
  std::size_t next_ = 0;
};

/// Halves the run until its planes fit so many floats.
std::size_t fitted(std::size_t run, std::size_t planes, std::size_t floats) {
  while (run > max_block && run * planes > floats) run /= 2;
  return run;
}

}  // namespace

Fields::Fields(const Tree& tree, const CrowdDesc& desc, const SlotPlan& plan) {
  const auto any_leaf = [&](const auto& condition) { return std::ranges::any_of(tree.leaves, condition); };
  const bool unsynced = any_leaf([](const Leaf& leaf) { return !leaf.sync; });
  const bool unsynced_loop = any_leaf([](const Leaf& leaf) { return !leaf.sync && leaf.loop != Loop::once; });
  const bool synced_once = any_leaf([](const Leaf& leaf) { return leaf.sync && leaf.loop == Loop::once; });
  const bool states = tree.has_states();
  const std::size_t slots = plan.slots;
  FieldCounter take;
  parameters = take(tree.parameters.size());
  smoothed_parameters = take(tree.parameters.size(), desc.conditioning.smoothing_speed > 0);
  facing = take(2, desc.conditioning.following.has_value());
  fresh = take(1);
  weights = take(slots);
  rates = take(slots, desc.smoothing.mode == SmoothingMode::spring);
  phase = take(1);
  duration = take(1);
  active_clips = take(plan.active_slots);
  active_weights = take(plan.active_slots, !plan.slots_change_hands);
  active_times = take(plan.active_slots);

  own_rate = take(1, desc.own_rates);
  progress = take(1, synced_once);
  restarting = take(1, synced_once || unsynced);
  positions = take(slots, synced_once || unsynced || states);
  entry_phase = take(1, plan.slots_change_hands && unsynced);
  state_seconds = take(seconds_planes, plan.slots_change_hands && unsynced);
  state = take(1, states);
  share = take(1, states);
  mix = take(slots, states);
  slot_paces = take(slots, states);
  mix_sums = take(tree.state_count(), !tree.normalized);
  lagging = take(1, plan.can_lag);
  root_motion = take(2, desc.outputs.root_motion);
  events = take(event_planes, desc.outputs.events);
  times = take(slots, desc.outputs.times);

  const bool remembers_clocks = plan.slots_change_hands && unsynced_loop && states;
  earlier_seconds = take(seconds_planes, remembers_clocks);
  left_phases = take(slots, remembers_clocks);
  left_seconds = take(slots * seconds_planes, remembers_clocks);
  wanted_progress = take(1, synced_once);

  if (plan.slots_change_hands) slot_leaves = active_clips;
}

ScratchFields::ScratchFields(const Tree& tree, const CrowdDesc& desc, const SlotPlan& plan, const Fields& fields) {
  FieldCounter take;
  local = take(2);
  // Stride matching reads the movement from before the dead zone.
  shaped = matches_stride(desc) ? take(2) : local;
  spare = take(1);
  weighing = take(plan.weighing_planes);

  take = {};
  targets = take(plan.slots, plan.has_targets);
  growth = take(1, tree.has_states());
  leaving = take(plan.slots, tree.has_states());
  moves = take(shared_move_planes, fields.moves_slots());
  ways_from = take(plan.slots, desc.outputs.events);
  ways_to = take(plan.slots, desc.outputs.events);
  last_events = take(1, desc.outputs.events && tree.has_states() && tree.timing.has_one_shot_events);

  run = fitted(crowd_run, last_events.end(), crowd_run_floats);
  weighed_run =
      plan.weighed_run == 0 ? run : fitted(plan.weighed_run, weighing.end(), plan.weighed_run * playing_run_planes);
  run = std::min(run, weighed_run);
}

}  // namespace crowdblend::detail
