#include "src/tree/routes.hpp"

#include <map>
#include <optional>
#include <tuple>

#include "src/tree/tree.hpp"

namespace crowdblend::detail {
namespace {

bool plays_alike(const Leaf& a, const Leaf& b) {
  const auto timing = [](const Leaf& leaf) {
    return std::tie(leaf.duration, leaf.speed, leaf.offset, leaf.mirror, leaf.sync, leaf.loop, leaf.velocity,
                    leaf.events);
  };
  return timing(a) == timing(b);
}

/// For each leaf, the set of duplicate leaves that it is in, if any. Adds the sets to `routes`.
std::vector<std::optional<std::size_t>> find_duplicates(const Tree& tree, Routes& routes) {
  std::vector<std::optional<std::size_t>> sets(tree.leaves.size());
  std::map<std::pair<std::size_t, std::string_view>, std::vector<std::uint32_t>> firsts_by_name;
  for (std::uint32_t leaf = 0; leaf < tree.leaves.size(); ++leaf) {
    if (tree.leaves[leaf].name.empty()) continue;
    std::vector<std::uint32_t>& firsts = firsts_by_name[{tree.state_of(leaf), tree.leaves[leaf].name}];
    const auto first = std::ranges::find_if(
        firsts, [&](std::uint32_t other) { return plays_alike(tree.leaves[other], tree.leaves[leaf]); });
    if (first == firsts.end()) {
      firsts.push_back(leaf);
      continue;
    }
    if (!sets[*first]) {
      sets[*first] = routes.duplicate_sets++;
      routes.duplicate_leaves.push_back(integer_field(*first));
    }
    sets[leaf] = sets[*first];
  }
  return sets;
}

}  // namespace

Routes plan_routes(const Tree& tree) {
  Routes routes;
  const std::vector<std::optional<std::size_t>> duplicates = find_duplicates(tree, routes);
  for (std::size_t index = 0; index < tree.nodes.size(); ++index) {
    const Node& node = tree.nodes[index];
    Routes::OfNode& own = routes.nodes.emplace_back();
    std::size_t child = index + 1;
    for (std::uint32_t clip = 0; clip < node.first_leaves.size(); ++clip) {
      const std::size_t leaf = node.first_leaves[clip];
      if (child < node.end_node && tree.nodes[child].first_leaves[0] == leaf) {
        own.to_nodes.push_back({clip, child});
        child = tree.nodes[child].end_node;
      } else if (const std::optional<std::size_t> set = duplicates[leaf]) {
        own.to_duplicates.push_back({clip, *set});
      } else {
        own.leaves.resize(std::max(node.first_leaves.size(), register_entries), integer_field(UINT32_MAX));
        own.leaves[clip] = integer_field(static_cast<std::uint32_t>(leaf));
      }
    }
  }
  return routes;
}

}  // namespace crowdblend::detail
