// A crowd's frame: every stage on one run of characters after another, while the run is in the cache.
//
// The stages work on slots. A crowd that keeps every leaf has a slot for each, and ranks them at the end; one with
// CrowdDesc::playing has a few, and ranks its targets to fill them.
#include "kernels/float_mode.hpp"
#include "src/crowd/entering.hpp"
#include "src/crowd/inputs.hpp"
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

/// Where each character's leaf in one column of the active clips has got to, in cycles.
const float* positions_of_active(const RunPlanes& run, std::size_t column) {
  const Planes<float> positions = run[run.fields.positions];
  if (positions.data == nullptr) return run[run.fields.phase].data;
  if (run.crowd.desc.playing > 0) return positions[column];
  const std::uint32_t* leaves = as_clips(run[run.fields.active_clips])[column];
  float* chosen = run.scratch(run.scratch_fields.spare).data;
  for (std::size_t i = 0; i < run.count; ++i) chosen[i] = positions[leaves[i]][i];
  return chosen;
}

void write_times(const RunPlanes& run) {
  const Fields& fields = run.fields;
  const void* timing = timing_for(run.kernel, run.crowd.tree);
  for (std::size_t column = 0; column < fields.active_clips.count; ++column) {
    run.kernel.clocks().times(timing, positions_of_active(run, column), as_clips(run[fields.active_clips])[column],
                              run.count, run[fields.active_times][column]);
  }
  std::uint32_t* leaves = as_clips(run.scratch(run.scratch_fields.spare)).data;
  for (std::uint32_t leaf = 0; leaf < fields.times.count; ++leaf) {
    std::fill_n(leaves, run.count, leaf);
    run.kernel.clocks().times(timing, fields.positions ? run[fields.positions][leaf] : run[fields.phase].data, leaves,
                              run.count, run[fields.times][leaf]);
  }
}

class CrowdRun {
 public:
  CrowdRun(CrowdState& crowd, const Step& step, const Range& range)
      : run_(crowd, range),
        inputs_(run_),
        tree_(crowd.tree),
        fields_(crowd.fields),
        step_(step),
        playing_(crowd.desc.playing),
        fresh_(any_set(fields_.fresh) ? run_[fields_.fresh].data : nullptr) {}

  /// Returns the number of characters with an invalid parameter or rate.
  std::size_t update() {
    const std::size_t invalid = inputs_.condition(step_.turn, step_.dt);
    enter_states();
    if (fields_.state) run_.kernel.fades().begin(tree_.fades.data(), tree_.state_count(), step_.dt, fade(), run_.count);
    blend(playing_ > 0 ? weigh_into_slots() : weigh_every_leaf());
    if (fields_.state) run_.kernel.fades().finish(fade(), playing_ > 0, run_.count);
    advance();
    if (fields_.active_weights) choose_active();
    write_times(run_);
    if (fresh_ != nullptr) std::fill_n(fresh_, run_.count, 0.0f);
    return invalid;
  }

 private:
  bool any_set(Field field) const {
    return field && run_.kernel.trees().count_positive(run_[field].data, run_.count) > 0;
  }

  void enter_states() {
    for (std::size_t i = 0; fresh_ != nullptr && i < run_.count; ++i) {
      if (fresh_[i] > 0) start_character(run_.crowd, run_.first + i);
    }
    if (fields_.state) {
      std::uint32_t* changed = as_clips(run_.scratch(run_.scratch_fields.spare)).data;
      const std::size_t count =
          run_.kernel.fades().changes(run_[fields_.parameters][tree_.nodes[0].parameters[0]], run_[fields_.state].data,
                                      tree_.state_count(), run_.count, changed);
      for (std::size_t i = 0; i < count; ++i) change_state(run_.crowd, run_.first + changed[i]);
    }
    if (!any_set(fields_.restarting)) return;
    for (std::size_t i = 0; i < run_.count; ++i) {
      if (run_[fields_.restarting].data[i] > 0) restart_character(run_.crowd, run_.first + i);
    }
  }

  FadePlanes fade() const {
    return {fields_.mix.count,
            run_[fields_.mix],
            run_[fields_.weights],
            run_[fields_.state].data,
            run_[fields_.share].data,
            run_.scratch(run_.scratch_fields.growth).data,
            run_.scratch(run_.scratch_fields.leaving)};
  }

  /// Returns the targets, or null planes if they went straight to the mix.
  Planes<float> weigh_every_leaf() {
    const std::size_t leaves = fields_.weights.count;
    const Planes<float> mix = run_[fields_.mix_or_weights()];
    const Planes<float> targets = run_.scratch(run_.scratch_fields.targets);
    const Planes<float> out = targets.data != nullptr ? targets : mix;
    weigh_tree(run_.kernel, tree_, inputs_,
               WeightView::planes(out.data, leaves, run_.count, out.stride * std::ptrdiff_t{sizeof(float)}));
    // A new character, or a state with no share yet, starts at its targets.
    const float* shares = run_[fields_.share].data;
    for (std::size_t i = 0; targets.data != nullptr && (fresh_ != nullptr || shares != nullptr) && i < run_.count;
         ++i) {
      const bool starts = (fresh_ != nullptr && fresh_[i] > 0) || (shares != nullptr && shares[i] == 0);
      for (std::size_t leaf = 0; starts && leaf < leaves; ++leaf) mix[leaf][i] = targets[leaf][i];
    }
    return targets;
  }

  Planes<float> weigh_into_slots() {
    const ScratchFields& scratch = run_.scratch_fields;
    const Assignment planes{
        .slots = playing_,
        .wanted = weigh_sparse(run_.kernel, tree_, inputs_, playing_, run_.count, run_.scratch(scratch.sparse).data),
        .clips = as_clips(run_[fields_.active_clips]),
        .mix = run_[fields_.mix_or_weights()],
        .targets = run_.scratch(scratch.targets),
        .rates = run_[fields_.rates],
        .positions = run_[fields_.positions],
        .leaving = run_.scratch(scratch.leaving),
        .shares = run_[fields_.share].data,
        .growth = run_.scratch(scratch.growth).data,
        .lagging = run_[fields_.lagging].data};
    run_.kernel.assign_slots()(step_.blend, planes, run_.count);
    return planes.targets;
  }

  void blend(Planes<float> targets) {
    if (targets.data == nullptr) return;
    run_.kernel.blend()(
        step_.blend, {targets, run_[fields_.mix_or_weights()], run_[fields_.rates], fields_.weights.count}, run_.count);
  }

  void advance() {
    const void* timing = timing_for(run_.kernel, tree_);
    const Tick tick{step_.dt, run_[fields_.own_rate].data, fresh_};
    const Slots slots{playing_ > 0 ? as_clips(run_[fields_.active_clips]) : Planes<std::uint32_t>(),
                      fields_.weights.count};
    SharedClocks shared{run_[fields_.mix_or_weights()], run_[fields_.phase].data, run_[fields_.duration].data,
                        run_[fields_.progress].data};
    if (matches_stride(run_.crowd.desc))
      shared.movement = inputs_.local_movement(), shared.stride = run_.crowd.desc.stride;
    if (!fields_.moves_slots()) return run_.kernel.clocks().advance(timing, tick, slots, shared, run_.count);

    const Planes<float> kept = run_.scratch(run_.scratch_fields.clocks);
    std::copy_n(shared.phases, run_.count, kept[0]);
    if (fields_.progress) std::copy_n(shared.progress, run_.count, kept[1]);
    shared.steps = kept[2];
    shared.paces = kept[3];
    run_.kernel.clocks().advance(timing, tick, slots, shared, run_.count);
    const SlotClocks own{.weights = run_[fields_.weights],
                         .phases = kept[0],
                         .progress = fields_.progress ? kept[1] : nullptr,
                         .steps = shared.steps,
                         .paces = shared.paces,
                         .positions = run_[fields_.positions],
                         .state_clock = run_[fields_.state_clock],
                         .leaving = run_.scratch(run_.scratch_fields.leaving),
                         .slot_paces = run_[fields_.slot_paces],
                         .root_motion = run_[fields_.root_motion],
                         .events = as_clips(run_[fields_.events])};
    run_.kernel.clocks().move(timing, tick, slots, own, run_.count);
  }

  void choose_active() {
    const std::size_t slots = fields_.active_clips.count;
    const Ranking ranking{{as_clips(run_[fields_.active_clips]), run_[fields_.active_weights]},
                          slots,
                          run_.crowd.desc.truncation == Truncation::continuous};
    (tree_.normalized ? run_.kernel.ranking_of_fractions(fields_.weights.count, slots) : run_.kernel.ranking())
        .from_planes(run_[fields_.weights], fields_.weights.count, run_.count, ranking);
  }

  RunPlanes run_;
  RunInputs inputs_;
  const Tree& tree_;
  const Fields& fields_;
  const Step& step_;
  std::size_t playing_;
  /// Null if no character of the run is.
  float* fresh_;
};

}  // namespace

void update_times(CrowdState& crowd, std::size_t first, std::size_t count) noexcept {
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
  return {sum_in_arena({padded, crowd.grain(), 0, crowd.scratch.planes()}, RangeWork(work))};
}

}  // namespace crowdblend::detail
