// A crowd with CrowdDesc::playing. It weighs only the spaces that a character uses, and gives the heaviest leaves
// slots.
#include "src/batch/checks.hpp"
#include "src/batch/operand.hpp"
#include "src/crowd/fingerprint.hpp"

namespace crowdblend::detail {
namespace {

class FewSlots final : public Holder {
 public:
  CallResult<> check(const Tree& tree, const CrowdDesc& desc) const override {
    if (desc.playing > max_active_clips) {
      return call_error(ErrorCode::invalid_argument, "playing is %zu; it must be 0 to 8", desc.playing);
    }
    if (!tree.normalized) {
      return call_error(ErrorCode::unsupported,
                        "playing needs weights that sum to 1, and the tree has a direct space; set playing to 0, and "
                        "use active_slots");
    }
    if (desc.outputs.times) {
      return call_error(ErrorCode::unsupported,
                        "outputs.times needs a weight for every leaf; with playing, read active_times");
    }
    return Done{};
  }

  SlotPlan plan(const Tree& tree, const CrowdDesc& desc) const override {
    const std::size_t run =
        std::clamp(std::bit_ceil(tree.routes.widest * characters_per_route), playing_run, longest_weighed_run);
    return {.slots = desc.playing,
            .active_slots = desc.playing,
            .slots_change_hands = true,
            .cuts_between_states = desc.playing == 1,
            .fades_restarts = desc.fade_restarts && tree.has_states() && desc.playing > 1,
            .can_lag = tree.has_states() && desc.playing > 1 && desc.smoothing.mode == SmoothingMode::none,
            .has_targets = true,
            .weighing_planes = sparse_scratch_planes(info_of(desc.kernel), tree, desc.playing),
            .weighed_run = run};
  }

  std::size_t grain(const CrowdState& crowd) const override { return crowd.scratch_fields.weighed_run; }

  void add_settings(Fingerprint& print, const CrowdState& crowd) const override {
    add_playback_settings(print, crowd, crowd.desc.playing);
    // Names decide which leaves are one clip.
    for (const Routes::OfNode& node : crowd.tree.routes.nodes) {
      print.add(node.to_duplicates.size());
      for (const Routes::Route& route : node.to_duplicates) print.add(route.clip, route.to);
    }
    if (crowd.plan.fades_restarts) print.add(true);
  }

  void show_weights(const CrowdState& crowd, CrowdFrame& frame) const override {
    frame.active_weights = crowd.view(crowd.fields.weights);
  }

  void weigh_ahead(const RunPlanes& run, const ParameterSource& inputs) const override {
    weigh_sparse(run.kernel, run.crowd.tree, inputs, run.fields.weights.count, run.count,
                 run.long_scratch(run.scratch_fields.weighing));
  }

  /// A new character's mix is empty, which is all that the kernel needs to know of it.
  Planes<float> find_targets(const RunPlanes& run, const ParameterSource& /*inputs*/, const BlendStep& step,
                             const float* /*fresh*/) const override {
    const Fields& fields = run.fields;
    const ScratchFields& scratch = run.scratch_fields;
    const std::size_t slots = fields.weights.count;
    const Planes<float> weighing = run.long_scratch(scratch.weighing);
    const Assignment planes{.slots = slots,
                            .wanted = wanted_in(run.kernel, slots, weighing),
                            .clips = as_clips(run[fields.slot_leaves]),
                            .mix = run[fields.mix_or_weights()],
                            .targets = run.scratch(scratch.targets),
                            .rates = run[fields.rates],
                            .positions = run[fields.positions],
                            .leaving = run.scratch(scratch.leaving),
                            .shares = run[fields.share].data,
                            .growth = run.scratch(scratch.growth).data,
                            .lagging = run[fields.lagging].data};
    run.kernel.assign_slots()(step, planes, run.count);
    return planes.targets;
  }

  void choose_active(const RunPlanes& /*run*/) const override {}

  const float* positions_of_active(const RunPlanes& run, std::size_t column) const override {
    return run[run.fields.positions][column];
  }
};

}  // namespace

const Holder& holder_for(const CrowdDesc& desc) noexcept {
  static constexpr FewSlots holder;
  return desc.playing > 0 ? holder : every_leaf_holder();
}

}  // namespace crowdblend::detail
