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

struct DuplicateSet {
  std::uint32_t first_leaf;
  /// The node and the clip of each of its leaves.
  std::vector<std::pair<std::size_t, std::uint32_t>> members{};
};

/// For each leaf, the set of duplicate leaves that it is in, if any. Adds the sets, without their members, to `found`.
std::vector<std::optional<std::size_t>> find_duplicates(const Tree& tree, std::vector<DuplicateSet>& found) {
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
      sets[*first] = found.size();
      found.push_back({*first});
    }
    sets[leaf] = sets[*first];
  }
  return sets;
}

void offer_leaf(Routes::OfNode& own, const Node& node, std::uint32_t clip) {
  own.leaves.resize(std::max(node.first_leaves.size(), register_entries), integer_field(UINT32_MAX));
  own.leaves[clip] = integer_field(static_cast<std::uint32_t>(node.first_leaves[clip]));
}

void route_duplicates(const Tree& tree, const DuplicateSet& set, Routes& routes) {
  const auto [node, first_clip] = set.members.front();
  const auto is_in_that_node = [home = node](const auto& member) { return member.first == home; };
  if (!std::ranges::all_of(set.members, is_in_that_node)) {
    for (const auto& [index, clip] : set.members)
      routes.nodes[index].to_sums.push_back({clip, routes.summed_leaves.size()});
    routes.summed_leaves.push_back(integer_field(set.first_leaf));
    return;
  }
  Routes::OfNode& own = routes.nodes[node];
  const std::size_t size = std::max(tree.nodes[node].first_leaves.size(), register_entries);
  while (own.merged_clips.size() < size) {
    own.merged_clips.push_back(integer_field(static_cast<std::uint32_t>(own.merged_clips.size())));
  }
  for (const auto& member : set.members) own.merged_clips[member.second] = integer_field(first_clip);
  offer_leaf(own, tree.nodes[node], first_clip);
}

}  // namespace

Routes plan_routes(const Tree& tree) {
  Routes routes;
  std::vector<DuplicateSet> sets;
  const std::vector<std::optional<std::size_t>> duplicates = find_duplicates(tree, sets);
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
        sets[*set].members.emplace_back(index, clip);
      } else {
        offer_leaf(own, node, clip);
      }
    }
    routes.widest = std::max(routes.widest, own.to_nodes.size());
  }
  for (const DuplicateSet& set : sets) route_duplicates(tree, set, routes);
  return routes;
}

}  // namespace crowdblend::detail
