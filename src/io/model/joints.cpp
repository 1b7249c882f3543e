// The nodes of a model that a pose holds, parents first.
#include <tiny_gltf.h>

#include <algorithm>

#include "crowdblend/clip_bank.hpp"
#include "src/io/gltf/limits.hpp"
#include "src/io/model/steps.hpp"
#include "src/io/model/transforms.hpp"

namespace crowdblend::io::gltf_reader {
namespace {

std::string node_place(const tinygltf::Model& file, std::size_t node) {
  const std::string& name = file.nodes[node].name;
  return fmt::format("nodes[{}]{}", node, name.empty() ? "" : " (" + excerpt(name) + ')');
}

/// -1 for a root.
std::vector<int> parents_of_nodes(const tinygltf::Model& file) {
  std::vector<int> parents(file.nodes.size(), -1);
  for (std::size_t node = 0; node < file.nodes.size(); ++node) {
    for (const int child : file.nodes[node].children) parents[child] = static_cast<int>(node);
  }
  return parents;
}

/// Follows every edge, so that a loop back into a tree is called a cycle and not a second parent.
void check_no_cycle(const tinygltf::Model& file) {
  enum class Visit { not_yet, open, done };
  std::vector<Visit> visits(file.nodes.size(), Visit::not_yet);
  std::vector<std::pair<std::size_t, std::size_t>> path;  // A node, and how many of its children have been followed.
  const auto enter = [&](std::size_t node) {
    if (visits[node] == Visit::open) refuse("a cycle of nodes: {} is its own ancestor", node_place(file, node));
    if (visits[node] == Visit::done) return;
    visits[node] = Visit::open;
    path.emplace_back(node, 0);
  };
  for (std::size_t start = 0; start < file.nodes.size(); ++start) {
    for (enter(start); !path.empty();) {
      auto& [node, followed] = path.back();
      if (followed < file.nodes[node].children.size()) {
        enter(file.nodes[node].children[followed++]);
      } else {
        visits[node] = Visit::done;
        path.pop_back();
      }
    }
  }
}

void check_one_parent(const tinygltf::Model& file, std::span<const int> parents) {
  std::vector<bool> listed(file.nodes.size());
  for (std::size_t node = 0; node < file.nodes.size(); ++node) {
    for (const int child : file.nodes[node].children) {
      if (parents[child] != static_cast<int>(node)) {
        refuse("{} has two parents, {} and {}", node_place(file, child), node_place(file, node),
               node_place(file, parents[child]));
      }
      if (listed[child]) refuse("{} lists its child {} twice", node_place(file, node), node_place(file, child));
      listed[child] = true;
    }
  }
}

/// Whether each node is one of `nodes`, or above one.
std::vector<bool> with_ancestors(std::span<const int> nodes, std::span<const int> parents) {
  std::vector<bool> marked(parents.size());
  for (const int start : nodes) {
    for (int node = start; node >= 0 && !marked[node]; node = parents[node]) marked[node] = true;
  }
  return marked;
}

/// Whether each node is a Joint. Without a skin, every node that has a mesh or a track is one, since another file's
/// clips may move any of them.
std::vector<bool> posed_nodes(const tinygltf::Model& file, std::span<const int> parents) {
  std::vector<int> rigid;
  for (std::size_t node = 0; node < file.nodes.size(); ++node) {
    if (file.nodes[node].mesh >= 0 && file.nodes[node].skin < 0) rigid.push_back(static_cast<int>(node));
  }
  const std::vector<bool> carries_mesh = with_ancestors(rigid, parents);
  std::vector<int> moved;
  for (const tinygltf::Animation& animation : file.animations) {
    for (const tinygltf::AnimationChannel& channel : animation.channels) {
      if (channel.target_node < 0 || channel.target_path == "weights") continue;
      if (file.skins.empty() || carries_mesh[channel.target_node]) moved.push_back(channel.target_node);
    }
  }
  if (file.skins.empty()) moved.insert(moved.end(), rigid.begin(), rigid.end());
  for (std::size_t skin = 0; skin < file.skins.size(); ++skin) {
    if (file.skins[skin].joints.empty()) refuse("skins[{}] has no joints", skin);
    moved.insert(moved.end(), file.skins[skin].joints.begin(), file.skins[skin].joints.end());
  }
  if (moved.empty()) refuse("the file has no skin, no mesh and no animated node");
  std::vector<bool> posed = with_ancestors(moved, parents);
  check_at_most(std::count(posed.begin(), posed.end(), true), max_joints, "joints, with the nodes above them");
  return posed;
}

}  // namespace

Transform rest_of(const tinygltf::Model& file, std::size_t index) {
  const tinygltf::Node& node = file.nodes[index];
  if (!node.matrix.empty()) {
    const std::optional<Transform> rest = decomposed(node.matrix);
    if (!rest) refuse("{}: the matrix is not a translation, a rotation and a scale", node_place(file, index));
    return *rest;
  }
  Transform rest;
  const auto to_float = [](double number) { return static_cast<float>(number); };
  std::transform(node.translation.begin(), node.translation.end(), rest.translation.begin(), to_float);
  std::transform(node.rotation.begin(), node.rotation.end(), rest.rotation.begin(), to_float);
  std::transform(node.scale.begin(), node.scale.end(), rest.scale.begin(), to_float);
  if (!make_unit(rest.rotation)) refuse("{}: the rotation has length 0", node_place(file, index));
  return rest;
}

std::vector<Joint> read_joints(const tinygltf::Model& file) {
  check_no_cycle(file);
  const std::vector<int> parents = parents_of_nodes(file);
  check_one_parent(file, parents);
  const std::vector<bool> posed = posed_nodes(file, parents);

  std::vector<std::pair<std::size_t, int>> waiting;  // A node and its parent joint. The last comes next.
  for (std::size_t node = file.nodes.size(); node-- > 0;) {
    if (parents[node] < 0) waiting.emplace_back(node, -1);
  }
  std::vector<Joint> joints;
  while (!waiting.empty()) {
    const auto [node, parent] = waiting.back();
    waiting.pop_back();
    if (!posed[node]) continue;
    const std::vector<int>& children = file.nodes[node].children;
    const auto joint = static_cast<int>(joints.size());
    for (auto child = children.rbegin(); child != children.rend(); ++child) waiting.emplace_back(*child, joint);
    joints.push_back({file.nodes[node].name, node, parent, rest_of(file, node)});
  }
  return joints;
}

std::vector<int> joints_by_node(const tinygltf::Model& file, std::span<const Joint> joints) {
  std::vector<int> by_node(file.nodes.size(), -1);
  for (std::size_t joint = 0; joint < joints.size(); ++joint) by_node[joints[joint].node] = static_cast<int>(joint);
  return by_node;
}

}  // namespace crowdblend::io::gltf_reader
