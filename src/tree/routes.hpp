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
    std::vector<Route> to_duplicates;
    /// As LeafTable::leaves; empty if no clip is a leaf without duplicates.
    std::vector<float> leaves;
  };

  std::vector<OfNode> nodes;
  /// The same for the sets of duplicate leaves.
  std::vector<float> duplicate_leaves;
  std::size_t duplicate_sets = 0;
};

Routes plan_routes(const Tree& tree);

}  // namespace crowdblend::detail
