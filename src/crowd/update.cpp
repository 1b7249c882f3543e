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
  std::uint32_t* leaves = as_clips(run.scratch(run.scratch_fields.spare)).data;
  for (std::uint32_t leaf = 0; leaf < fields.times.count; ++leaf) {
    std::fill_n(leaves, run.count, leaf);
    run.kernel.clocks().times(timing, fields.positions ? run[fields.positions][leaf] : phases, leaves, run.count,
                              run[fields.times][leaf]);
  }
}

class CrowdRun {
 public:
  CrowdRun(CrowdState& crowd, const Step& step, const Range& range)
      : run_(crowd, range),
        inputs_(run_),
        tree_(crowd.tree),
        fields_(crowd.fields),
        scratch_(crowd.scratch_fields),
        step_(step),
        timing_(timing_for(crowd.kernel, crowd.tree)),
        fresh_(any_set(fields_.fresh) ? run_[fields_.fresh].data : nullptr) {}

  /// Returns the number of characters with an invalid parameter or rate.
  std::size_t update() {
    assert(FloatMode::is_active());
    const std::size_t invalid = inputs_.condition(step_.turn, step_.dt);
    enter_states();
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
    return invalid;
  }

 private:
  CharacterRow row(std::size_t i) const { return {run_.crowd, run_.all.from(i)}; }

  /// Room for an index list, until the next stage.
  std::uint32_t* index_list() const { return as_clips(run_.scratch(scratch_.spare)).data; }

  bool any_set(Field field) const {
    return field && run_.kernel.trees().count_positive(run_[field].data, run_.count) > 0;
  }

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

  /// Calls `change` for each character whose value in the plane is positive.
  void for_each_set(const float* flags, void (*change)(const CharacterRow&)) const {
    for (std::size_t i = 0; i < run_.count; ++i) {
      if (flags[i] > 0) change(row(i));
    }
  }

  void enter_states() {
    if (fresh_ != nullptr) for_each_set(fresh_, start_character);
    if (fields_.state) {
      const float* wanted = run_[fields_.parameters][tree_.nodes[0].parameters[0]];
      const std::size_t count =
          run_.kernel.fades().changes(wanted, run_[fields_.state].data, tree_.state_count(), run_.count, index_list());
      for (const std::uint32_t i : std::span(index_list(), count)) change_state(row(i));
    }
    if (any_set(fields_.restarting)) for_each_set(run_[fields_.restarting].data, restart_character);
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
      clocks.movement = inputs_.local_movement();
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
        .leaving = run_.scratch(scratch_.leaving),
        .slot_paces = run_[fields_.slot_paces],
        .root_motion = run_[fields_.root_motion],
        .ways = ways()};
    run_.kernel.clocks().move(timing_, tick(), slots(), clocks, run_.count);
  }

  void report_events() {
    const EventPlanes planes{run_[fields_.weights], ways(), as_clips(run_[fields_.events])};
    std::uint32_t* passed = planes.bits[events_passed];
    const std::size_t count = run_.kernel.clocks().events(timing_, slots(), planes, run_.count, index_list());
    for (const std::uint32_t i : std::span(index_list(), count)) passed[i] |= one_shot_events(row(i), ways(i));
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
  RunInputs inputs_;
  const Tree& tree_;
  const Fields& fields_;
  const ScratchFields& scratch_;
  const Step& step_;
  const void* timing_;
  /// Null if no character of the run is.
  float* fresh_;
};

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
    const std::size_t run = crowd.scratch_fields.run;
    std::size_t invalid = 0;
    for (std::size_t done = 0; done < range.count; done += run)
      invalid += CrowdRun(crowd, step, {range.first + done, std::min(run, range.count - done), range.worker}).update();
    return invalid;
  };
  const std::size_t padded = round_up(crowd.size(), max_block);
  if (threads == Threads::caller) return {work({0, padded})};
  return {sum_in_pool(*threads.pool, {padded, crowd.grain(), 0, crowd.scratch.planes()}, RangeWork(work))};
}

}  // namespace crowdblend::detail
