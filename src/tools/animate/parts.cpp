#include "src/tools/animate/parts.hpp"

#include <tiny_gltf.h>

namespace crowdblend::io {
namespace {

/// What is known of each of the file's nodes.
struct Kinship {
  int parent = -1;
  /// Its index among the joints and the parts, or -1.
  int place = -1;
  /// Whether it is a joint of a skin, or below one.
  bool is_carried = false;
};

/// The nodes of the scene that the file shows, or of the whole file if it has none. Parents come first.
std::vector<std::size_t> shown_nodes(const tinygltf::Model& file, const std::vector<Kinship>& kin) {
  std::vector<std::size_t> nodes;
  if (file.scenes.empty()) {
    for (std::size_t node = 0; node < kin.size(); ++node) {
      if (kin[node].parent < 0) nodes.push_back(node);
    }
  } else {
    const std::vector<int>& roots = file.scenes.at(static_cast<std::size_t>(std::max(file.defaultScene, 0))).nodes;
    nodes.assign(roots.begin(), roots.end());
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const std::vector<int>& children = file.nodes.at(nodes[i]).children;
    nodes.insert(nodes.end(), children.begin(), children.end());
  }
  return nodes;
}

std::vector<Kinship> kinship_of(const Model& model) {
  std::vector<Kinship> kin(model.file->nodes.size());
  for (std::size_t node = 0; node < kin.size(); ++node) {
    for (const int child : model.file->nodes[node].children) kin.begin()[child].parent = static_cast<int>(node);
  }
  for (std::size_t i = 0; i < model.joints.size(); ++i) kin[model.joints[i].node].place = static_cast<int>(i);
  for (const tinygltf::Skin& skin : model.file->skins) {
    for (const int joint : skin.joints) kin.begin()[joint].is_carried = kin.begin()[joint].place >= 0;
  }
  return kin;
}

/// Adds the prop, after the nodes above it that are not there yet.
void add_prop(std::size_t prop, std::size_t joints, std::vector<Kinship>& kin, std::vector<Part>& parts) {
  if (kin[prop].place >= 0) return parts.push_back({prop, kin[prop].place});
  std::vector<std::size_t> missing;
  std::size_t above = prop;
  for (; kin[above].place < 0; above = static_cast<std::size_t>(kin[above].parent)) missing.push_back(above);
  for (; !missing.empty(); missing.pop_back()) {
    kin[missing.back()].place = static_cast<int>(joints + parts.size());
    parts.push_back({missing.back(), kin[above].place});
    above = missing.back();
  }
}

}  // namespace

std::vector<Part> parts_of(const Model& model) {
  std::vector<Kinship> kin = kinship_of(model);
  std::vector<Part> parts;
  for (const std::size_t index : shown_nodes(*model.file, kin)) {
    const tinygltf::Node& node = model.file->nodes[index];
    if (kin[index].parent >= 0 && kin.begin()[kin[index].parent].is_carried) kin[index].is_carried = true;
    if (node.mesh < 0) continue;
    if (node.skin >= 0) {
      parts.push_back({index, -1});
    } else if (kin[index].is_carried) {
      add_prop(index, model.joints.size(), kin, parts);
    }
  }
  return parts;
}

}  // namespace crowdblend::io
