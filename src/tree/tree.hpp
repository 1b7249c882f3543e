// What a BlendTree holds, and how it is evaluated.
#pragma once

#include <vector>

#include "crowdblend/blend_tree.hpp"
#include "kernels/tables/timing.hpp"
#include "src/batch/kernel_info.hpp"
#include "src/tree/routes.hpp"

namespace crowdblend::detail {

/// One place where a space occurs in a tree.
struct Node {
  /// Null for a `direct` space.
  std::shared_ptr<const Space> space;
  bool normalize = false;
  /// The parameters of x and y (x twice for one dimension) or, in a `direct` space, of each clip.
  std::vector<std::uint32_t> parameters;
  /// The first leaf of each clip.
  std::vector<std::size_t> first_leaves;
  /// One past the last leaf, and one past the last node, below this.
  std::size_t end_leaf = 0;
  std::size_t end_node = 0;
};

struct Tree {
  BlendSpaceDesc desc;
  /// Each before those nested in it.
  std::vector<Node> nodes;
  std::vector<Leaf> leaves;
  std::vector<std::string> parameters;
  /// For each parameter, the first axis that wraps it, if any does.
  std::vector<std::optional<Axis>> wrapping_axes;
  /// For each parameter, the others with which it is a space's input.
  std::vector<std::vector<std::uint32_t>> partners;
  std::vector<std::string> event_names;
  std::vector<std::string> state_names;
  GivenTiming given_timing;
  Timing timing;
  Routes routes;
  /// The seconds over which each state fades in, padded to `register_entries`. Empty unless the root is `states`.
  std::vector<float> fades;
  /// As Outgoing::state_has_loops.
  std::vector<float> state_has_loops;
  /// There is no `direct` space, so weights sum to 1.
  bool normalized = true;
  /// As CrowdFrame::tree_signature.
  std::uint64_t signature = 0;

  bool has_states() const { return !fades.empty(); }
  std::size_t state_count() const { return has_states() ? nodes[0].first_leaves.size() : 0; }
  bool is_state(std::size_t parameter) const { return has_states() && parameter == nodes[0].parameters[0]; }

  /// The space whose parameters are the movement unless a crowd names others: the root or, below states, the first
  /// space. Null if no state is a space.
  const Node* moving_node() const {
    const std::size_t index = has_states() ? 1 : 0;
    return index < nodes.size() ? &nodes[index] : nullptr;
  }

  /// The first, and one past the last.
  std::pair<std::size_t, std::size_t> leaves_of_state(std::size_t state) const {
    return {nodes[0].first_leaves[state], state + 1 < state_count() ? nodes[0].first_leaves[state + 1] : leaves.size()};
  }

  /// 0 in a tree without states.
  std::size_t state_of(std::size_t leaf) const {
    const std::vector<std::size_t>& firsts = nodes[0].first_leaves;
    return has_states() ? static_cast<std::size_t>(std::ranges::upper_bound(firsts, leaf) - firsts.begin()) - 1 : 0;
  }
};

/// What the kernel's ClockKernels take.
inline const void* timing_for(const KernelInfo& kernel, const Tree& tree) {
  return kernel.family == Family::reference ? static_cast<const void*>(&tree.given_timing) : &tree.timing;
}

/// Where a tree's parameters are, for the characters of one call.
class ParameterSource {
 public:
  virtual Strided<const float> values(std::size_t parameter) const = 0;
  /// The input of a `states` root. In a crowd it is not the parameter, since an invalid one changes no state.
  virtual Strided<const float> states(std::size_t parameter) const { return values(parameter); }

 protected:
  ~ParameterSource() = default;
};

/// For a node that is not `direct`.
inline Inputs inputs_of(const Node& node, const ParameterSource& source) {
  if (node.space->desc.algorithm != Algorithm::states)
    return {source.values(node.parameters[0]), source.values(node.parameters[1])};
  return {source.states(node.parameters[0]), source.states(node.parameters[0])};
}

/// The first space that the kernel cannot evaluate, if any.
const Space* first_unsupported(const KernelInfo& kernel, const Tree& tree);

// These take checked views, and expect a FloatMode.

void weigh_tree(const KernelInfo& kernel, const Tree& tree, const ParameterSource& source, const WeightView& weights);

/// The number of characters with an invalid parameter or, if they have them, rate.
std::size_t count_invalid(const KernelInfo& kernel, const Tree& tree, const ParameterSource& source,
                          const float* rates = nullptr);

// These take a tree without `direct` spaces, and dense parameters for a multiple of max_block characters.

std::size_t sparse_scratch_planes(const KernelInfo& kernel, const Tree& tree, std::size_t slots);

/// Finds each character's `slots` heaviest leaves. The planes of `scratch` have room for at least `count` values each.
void weigh_sparse(const KernelInfo& kernel, const Tree& tree, const ParameterSource& source, std::size_t slots,
                  std::size_t count, Planes<float> scratch);

/// Where in its scratch weigh_sparse() leaves them, heaviest first and renormalised.
ClipWeights wanted_in(const KernelInfo& kernel, std::size_t slots, Planes<float> scratch);

}  // namespace crowdblend::detail
