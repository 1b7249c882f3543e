// A crowd's frame: every stage on one run of characters after another, while the run is in the cache.
// docs/frame.md has its design.
#include "kernels/float_mode.hpp"
#include "src/crowd/entering.hpp"
#include "src/crowd/inputs.hpp"
#include "src/crowd/invariants.hpp"
#include "src/crowd/settings.hpp"

namespace crowdblend::detail {
namespace {

/// What all runs of one update share.
struct Step {
  Step(const CrowdState& crowd, float seconds) : dt(seconds) {
    const FloatMode mode;
    if (crowd.desc.conditioning.following) turn = turn_for(*crowd.desc.conditioning.following, dt);
    blend = blend_step(crowd.desc.smoothing, dt, crowd.tree.normalized ? WeightSum::one : WeightSum::any);
  }

  float dt;
  Turn turn{};
  BlendStep blend{};
};

void write_times(const RunPlanes& run) {
  const Fields& fields = run.fields;
  const void* timing = timing_for(run.kernel, run.crowd.tree);
  const float* phases = run[fields.phase].data;
  for (std::size_t column = 0; column < fields.active_clips.count; ++column) {
    const float* positions = fields.positions ? run.crowd.holder.positions_of_active(run, column) : phases;
    run.kernel.clocks().times(timing, positions, as_clips(run[fields.active_clips])[column], run.count,
                              run[fields.active_times][column]);
  }
  std::uint32_t* leaves = as_clips(run.long_scratch(run.scratch_fields.spare)).data;
  for (std::uint32_t leaf = 0; leaf < fields.times.count; ++leaf) {
    std::fill_n(leaves, run.count, leaf);
    run.kernel.clocks().times(timing, fields.positions ? run[fields.positions][leaf] : phases, leaves, run.count,
                              run[fields.times][leaf]);
  }
}

/// Room for an index list, until the next stage.
std::uint32_t* index_list(const RunPlanes& run) { return as_clips(run.long_scratch(run.scratch_fields.spare)).data; }

/// Calls `change` for each character whose value in the field is positive, and returns whether there is any.
bool for_each_set(const RunPlanes& run, Field field, void (*change)(const CharacterRow&)) {
  const float* flags = run[field].data;
  if (!field || run.kernel.trees().count_positive(flags, run.count) == 0) return false;
  for (std::size_t i = 0; i < run.count; ++i) {
    if (flags[i] > 0) change({run.crowd, run.all.from(i)});
  }
  return true;
}

void change_states(const RunPlanes& run) {
  const Tree& tree = run.crowd.tree;
  const float* wanted = run[run.fields.parameters][tree.nodes[0].parameters[0]];
  const std::size_t count =
      run.kernel.fades().changes(wanted, run[run.fields.state].data, tree.state_count(), run.count, index_list(run));
  for (const std::uint32_t i : std::span(index_list(run), count)) change_state({run.crowd, run.all.from(i)});
}

/// The stages from the fades on, for the part of a weighed run that starts at `offset`.
class CrowdRun {
 public:
  CrowdRun(const RunPlanes& weighed, std::size_t offset, const RunInputs& inputs, const Step& step, bool any_fresh)
      : run_(weighed.part(offset)),
        inputs_(inputs),
        offset_(offset),
        tree_(run_.crowd.tree),
        fields_(run_.fields),
        scratch_(run_.scratch_fields),
        step_(step),
        timing_(timing_for(run_.kernel, tree_)),
        fresh_(any_fresh ? run_[fields_.fresh].data : nullptr) {}

  void update() {
    if (fields_.state) begin_fades();
    blend(run_.crowd.holder.find_targets(run_, inputs_, step_.blend, fresh_));
    if (fields_.state) run_.kernel.fades().finish(fade(), run_.crowd.plan.slots_change_hands, run_.count);
    advance_shared_clocks();
    if (fields_.moves_slots()) move_slots();
    if (fields_.events) report_events();
    run_.crowd.holder.choose_active(run_);
    write_times(run_);
    if (fresh_ != nullptr) std::fill_n(fresh_, run_.count, 0.0f);
    assert(everyone_holds_invariants());
  }

 private:
  CharacterRow row(std::size_t i) const { return {run_.crowd, run_.all.from(i)}; }

  Tick tick() const { return {step_.dt, run_[fields_.own_rate].data, fresh_}; }
  Slots slots() const { return {as_clips(run_[fields_.slot_leaves]), fields_.weights.count}; }

  Ways ways(std::size_t first = 0) const {
    if (!scratch_.ways_from) return {};
    return {run_.scratch(scratch_.ways_from).from(first), run_.scratch(scratch_.ways_to).from(first)};
  }

  FadePlanes fade() const {
    return {fields_.mix.count,
            run_[fields_.mix],
            run_[fields_.weights],
            run_[fields_.state].data,
            run_[fields_.share].data,
            run_.scratch(scratch_.growth).data,
            run_.scratch(scratch_.leaving)};
  }

  void begin_fades() {
    const FadePlanes planes = fade();
    run_.kernel.fades().begin(tree_.fades.data(), tree_.state_count(), step_.dt, planes, run_.count);
    if (!scratch_.last_events) return;
    std::uint32_t* last_events = as_clips(run_.scratch(scratch_.last_events)).data;
    std::fill_n(last_events, run_.count, 0);
    for (std::size_t i = 0; i < run_.count; ++i) {
      const float share = planes.shares[i];
      if (share == 1 || share + planes.growth[i] < 1 - end_slack) continue;
      const float seconds_left = std::min(step_.dt, (1 - share) * tree_.fades[row(i).state()]);
      last_events[i] = last_one_shot_events(row(i), seconds_left, ways(i));
    }
  }

  void blend(Planes<float> targets) {
    if (targets.data == nullptr) return;
    run_.kernel.blend()(
        step_.blend, {targets, run_[fields_.mix_or_weights()], run_[fields_.rates], fields_.weights.count}, run_.count);
  }

  void advance_shared_clocks() {
    SharedClocks clocks{.mix = run_[fields_.mix_or_weights()],
                        .phases = run_[fields_.phase].data,
                        .durations = run_[fields_.duration].data,
                        .progress = run_[fields_.progress].data,
                        .moves = run_.scratch(scratch_.moves)};
    if (matches_stride(run_.crowd.desc)) {
      clocks.movement = inputs_.local_movement(offset_);
      clocks.stride = run_.crowd.desc.stride;
    }
    if (fields_.state) {
      clocks.outgoing = {run_.scratch(scratch_.leaving), run_[fields_.state].data, run_[fields_.share].data,
                         run_[fields_.slot_paces], tree_.state_has_loops};
    }
    run_.kernel.clocks().advance(timing_, tick(), slots(), clocks, run_.count);
  }

  void move_slots() {
    const SlotClocks clocks{
        .weights = run_[fields_.weights],
        .moves = run_.scratch(scratch_.moves),
        .has_progress = static_cast<bool>(fields_.progress),
        .positions = run_[fields_.positions],
        .state_clock = {run_[fields_.entry_phase].data, run_[fields_.state_seconds], run_[fields_.earlier_seconds]},
        .shares = run_[fields_.share].data,
        .leaving = run_.scratch(scratch_.leaving),
        .slot_paces = run_[fields_.slot_paces],
        .root_motion = run_[fields_.root_motion],
        .ways = ways()};
    run_.kernel.clocks().move(timing_, tick(), slots(), clocks, run_.count);
  }

  void report_events() {
    const EventPlanes planes{run_[fields_.weights], ways(), as_clips(run_[fields_.events])};
    std::uint32_t* passed = planes.bits[events_passed];
    const std::size_t count = run_.kernel.clocks().events(timing_, slots(), planes, run_.count, index_list(run_));
    for (const std::uint32_t i : std::span(index_list(run_), count)) passed[i] |= one_shot_events(row(i), ways(i));
    if (!scratch_.last_events) return;
    const std::uint32_t* last_events = as_clips(run_.scratch(scratch_.last_events)).data;
    for (std::size_t i = 0; i < run_.count; ++i) passed[i] |= last_events[i];
  }

  /// The lanes that pad the last block are no one.
  [[maybe_unused]] bool everyone_holds_invariants() const {
    for (std::size_t i = 0; i < run_.count && run_.first + i < run_.crowd.size(); ++i) {
      if (!holds_invariants(row(i))) return false;
    }
    return true;
  }

  RunPlanes run_;
  const RunInputs& inputs_;
  std::size_t offset_;
  const Tree& tree_;
  const Fields& fields_;
  const ScratchFields& scratch_;
  const Step& step_;
  const void* timing_;
  /// Null if no character of the weighed run is.
  float* fresh_;
};

/// Returns the number of characters with an invalid parameter or rate.
std::size_t update_weighed_run(const RunPlanes& run, const Step& step) {
  assert(FloatMode::is_active());
  RunInputs inputs(run);
  const std::size_t invalid = inputs.condition(step.turn, step.dt);
  const bool any_fresh = for_each_set(run, run.fields.fresh, start_character);
  if (run.fields.state) change_states(run);
  for_each_set(run, run.fields.restarting, restart_character);
  for_each_set(run, run.fields.wanted_progress, jump_to_wanted_progress);
  run.crowd.holder.weigh_ahead(run, inputs);
  for (std::size_t offset = 0; offset < run.count; offset += run.scratch_fields.run) {
    CrowdRun(run, offset, inputs, step, any_fresh).update();
  }
  return invalid;
}

}  // namespace

void update_times(CrowdState& crowd, std::size_t first, std::size_t count) noexcept {
  assert(FloatMode::is_active() && first + count <= crowd.size());
  const std::size_t end = round_up(first + count, stage_block);
  for (first -= first % stage_block; first < end; first += max_block)
    write_times({crowd, {first, std::min(max_block, end - first)}});
}

Report update_crowd(CrowdState& crowd, float dt, Threads threads) noexcept {
  if (crowd.size() == 0) return {};
  const Step step(crowd, dt);
  const auto work = [&](const Range& range) {
    const FloatMode mode;
    // In equal parts, since a short one would leave each nested space few characters.
    const std::size_t parts = (range.count - 1) / crowd.scratch_fields.weighed_run_in(crowd.storage.size()) + 1;
    const std::size_t run = round_up((range.count - 1) / parts + 1, max_block);
    std::size_t invalid = 0;
    for (std::size_t done = 0; done < range.count; done += run) {
      invalid +=
          update_weighed_run({crowd, {range.first + done, std::min(run, range.count - done), range.worker}}, step);
    }
    return invalid;
  };
  const std::size_t padded = round_up(crowd.size(), max_block);
  if (threads == Threads::caller) return {work({0, padded})};
  return {sum_in_pool(*threads.pool, {padded, crowd.grain(), 0, crowd.scratch.planes()}, RangeWork(work))};
}

}  // namespace crowdblend::detail
