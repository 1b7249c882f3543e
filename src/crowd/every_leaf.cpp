// A crowd that keeps a slot for every leaf. It weighs the whole tree, and ranks the leaves at the end of the frame.
#include "src/batch/checks.hpp"
#include "src/batch/operand.hpp"
#include "src/crowd/fingerprint.hpp"

namespace crowdblend::detail {
namespace {

class EveryLeaf final : public Holder {
 public:
  CallResult<> check(const Tree& /*tree*/, const CrowdDesc& desc) const override {
    if (!desc.fade_restarts) return Done{};
    return call_error(ErrorCode::unsupported,
                      "fade_restarts needs two slots for one leaf; set playing, or turn it off");
  }

  SlotPlan plan(const Tree& tree, const CrowdDesc& desc) const override {
    return {.slots = tree.leaves.size(),
            .active_slots = desc.active_slots,
            .has_targets = desc.smoothing.mode != SmoothingMode::none};
  }

  std::size_t grain(const CrowdState& crowd) const override { return grain_for(2 * crowd.fields.values()); }

  void add_settings(Fingerprint& print, const CrowdState& crowd) const override {
    print.add(crowd.desc.active_slots, crowd.desc.truncation);
    add_playback_settings(print, crowd, 0);
  }

  void show_weights(const CrowdState& crowd, CrowdFrame& frame) const override {
    frame.weights = crowd.view(crowd.fields.weights);
    frame.active_weights = crowd.view(crowd.fields.active_weights);
  }

  /// The weights may go straight to the mix, so they must wait until the fades have read that.
  void weigh_ahead(const RunPlanes& /*run*/, const ParameterSource& /*inputs*/) const override {}

  Planes<float> find_targets(const RunPlanes& run, const ParameterSource& inputs, const BlendStep& /*step*/,
                             const float* fresh) const override {
    const Planes<float> targets = run.scratch(run.scratch_fields.targets);
    const Planes<float> out = targets.data != nullptr ? targets : run[run.fields.mix_or_weights()];
    const std::ptrdiff_t stride = out.stride * std::ptrdiff_t{sizeof(float)};
    weigh_tree(run.kernel, run.crowd.tree, inputs,
               WeightView::planes(out.data, run.fields.weights.count, run.count, stride));
    if (targets.data != nullptr) start_at_targets(run, targets, fresh);
    return targets;
  }

  void choose_active(const RunPlanes& run) const override {
    const Fields& fields = run.fields;
    const std::size_t slots = fields.active_clips.count;
    if (slots == 0) return;
    const Ranking ranking{{as_clips(run[fields.active_clips]), run[fields.active_weights]},
                          slots,
                          run.crowd.desc.truncation == Truncation::continuous};
    const RankKernels& kernels =
        run.crowd.tree.normalized ? run.kernel.ranking_of_fractions(fields.weights.count, slots) : run.kernel.ranking();
    kernels.from_planes(run[fields.weights], fields.weights.count, run.count, ranking);
  }

  const float* positions_of_active(const RunPlanes& run, std::size_t column) const override {
    const Planes<float> positions = run[run.fields.positions];
    const std::uint32_t* leaves = as_clips(run[run.fields.active_clips])[column];
    float* chosen = run.long_scratch(run.scratch_fields.spare).data;
    for (std::size_t i = 0; i < run.count; ++i) chosen[i] = positions[leaves[i]][i];
    return chosen;
  }

 private:
  static void start_at_targets(const RunPlanes& run, Planes<const float> targets, const float* fresh) {
    const float* shares = run[run.fields.share].data;
    if (fresh == nullptr && shares == nullptr) return;
    const Planes<float> mix = run[run.fields.mix_or_weights()];
    for (std::size_t i = 0; i < run.count; ++i) {
      const bool starts = (fresh != nullptr && fresh[i] > 0) || (shares != nullptr && shares[i] == 0);
      if (!starts) continue;
      for (std::size_t leaf = 0; leaf < run.fields.weights.count; ++leaf) mix[leaf][i] = targets[leaf][i];
    }
  }
};

}  // namespace

const Holder& every_leaf_holder() noexcept {
  static constexpr EveryLeaf holder;
  return holder;
}

}  // namespace crowdblend::detail
