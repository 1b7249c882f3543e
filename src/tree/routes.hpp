// Where each clip of a tree's spaces sends its weight, for a crowd that holds only a few leaves.
#pragma once

#include <cstdint>
#include <vector>

namespace crowdblend::detail {

struct Tree;

/// Leaves of one state with the same name and timing are duplicate leaves: one clip, under the first's index. Their
/// weights must be added up before they are ranked.
struct Routes {
  struct Route {
    std::uint32_t clip;
    /// A node of the tree, or a set of duplicate leaves.
    std::size_t to;
  };

  struct OfNode {
    std::vector<Route> to_nodes;
    /// Every clip that is a duplicate leaf, and its set. Only snapshots' fingerprints read this.
    std::vector<Route> to_duplicates;
    /// For a set that lies wholly in this space, the weights go to its first clip. This has that clip for each of the
    /// space's, as a ClipTable does. It is empty if there is no such set.
    std::vector<float> merged_clips;
    /// A set that spans several spaces is added up in a plane of its own, which these name.
    std::vector<Route> to_sums;
    /// The leaf of each clip, as a ClipTable has it. It is empty if no clip is to be offered.
    std::vector<float> leaves;
  };

  std::vector<OfNode> nodes;
  /// The same for the sums.
  std::vector<float> summed_leaves;
  /// The most spaces that are nested directly in one.
  std::size_t widest = 0;
};

Routes plan_routes(const Tree& tree);

}  // namespace crowdblend::detail
