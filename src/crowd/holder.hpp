// The two ways in which a crowd holds its clips: a slot for every leaf, or the few slots of CrowdDesc::playing. All
// that differs between them is behind this interface, in every_leaf.cpp and few_slots.cpp.
#pragma once

#include "crowdblend/crowd.hpp"
#include "src/tree/tree.hpp"

namespace crowdblend::detail {

struct CrowdState;
struct RunPlanes;
class Fingerprint;

/// What a way of holding clips asks of a crowd's planes and of its frame.
struct SlotPlan {
  std::size_t slots;
  /// The columns of the frame's active views.
  std::size_t active_slots;
  /// Slots pass from one leaf to another. Each then says which leaf it has, and they are the frame's active clips.
  bool slots_change_hands = false;
  /// A change of state is a cut, whatever its fade.
  bool cuts_between_states = false;
  /// CrowdDesc::fade_restarts, where that does anything.
  bool fades_restarts = false;
  /// See Assignment::lagging.
  bool can_lag = false;

  /// Whether the targets need scratch of their own, and the planes that finding them takes.
  bool has_targets;
  std::size_t weighing_planes = 0;
  /// The characters whose inputs are conditioned and weighed together. 0 means a run of the later stages.
  std::size_t weighed_run = 0;
};

class Holder {
 public:
  /// Refuses what this way cannot do.
  virtual CallResult<> check(const Tree& tree, const CrowdDesc& desc) const = 0;
  virtual SlotPlan plan(const Tree& tree, const CrowdDesc& desc) const = 0;
  /// The fewest characters that repay a task.
  virtual std::size_t grain(const CrowdState& crowd) const = 0;
  /// Adds the settings from step 5 of their fingerprint on, as docs/snapshots.md numbers them.
  virtual void add_settings(Fingerprint& print, const CrowdState& crowd) const = 0;
  /// Fills the frame's `weights` and `active_weights`.
  virtual void show_weights(const CrowdState& crowd, CrowdFrame& frame) const = 0;

  // These are stages of a frame, and expect a FloatMode.

  /// Does what it can for a whole SlotPlan::weighed_run, before the runs that make it up.
  virtual void weigh_ahead(const RunPlanes& run, const ParameterSource& inputs) const = 0;
  /// Returns what each slot's mix should move toward: null planes if the weights went
  /// straight to the mix. A new character, or a state with no share yet, starts at its targets. `fresh` is null if no
  /// character is new. `inputs` are those of the weighed run.
  virtual Planes<float> find_targets(const RunPlanes& run, const ParameterSource& inputs, const BlendStep& step,
                                     const float* fresh) const = 0;
  /// Writes the active clips and their weights, unless those are the slots themselves.
  virtual void choose_active(const RunPlanes& run) const = 0;
  /// Where each character's leaf in one column of the active clips has got to. Only for a crowd that has positions.
  virtual const float* positions_of_active(const RunPlanes& run, std::size_t column) const = 0;

 protected:
  ~Holder() = default;
};

const Holder& every_leaf_holder() noexcept;
/// The one that the settings ask for.
const Holder& holder_for(const CrowdDesc& desc) noexcept;

}  // namespace crowdblend::detail
