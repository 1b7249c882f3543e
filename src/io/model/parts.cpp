// Which of a model's meshes are seen, and which joints move them.
#include <tiny_gltf.h>

#include <algorithm>
#include <map>

#include "crowdblend/skeleton.hpp"
#include "src/io/gltf/limits.hpp"
#include "src/io/model/accessors.hpp"
#include "src/io/model/posing.hpp"
#include "src/io/model/steps.hpp"

namespace crowdblend::io::gltf_reader {
namespace {

/// The roots of the scene that the file shows, or of the whole file if it has none.
std::vector<int> shown_roots(const tinygltf::Model& file) {
  if (!file.scenes.empty()) return file.scenes[std::max(file.defaultScene, 0)].nodes;
  std::vector<bool> is_child(file.nodes.size());
  for (const tinygltf::Node& node : file.nodes) {
    for (const int child : node.children) is_child[child] = true;
  }
  std::vector<int> roots;
  for (std::size_t node = 0; node < is_child.size(); ++node) {
    if (!is_child[node]) roots.push_back(static_cast<int>(node));
  }
  return roots;
}

/// Whether a rigid mesh at or below each node belongs to the character. In a file with a skin, one that is below
/// neither a joint of it nor an animated node is scenery, such as a floor.
std::vector<bool> carrying_nodes(const tinygltf::Model& file) {
  std::vector<bool> carries(file.nodes.size(), file.skins.empty());
  for (const tinygltf::Skin& skin : file.skins) {
    for (const int joint : skin.joints) carries[joint] = true;
  }
  for (const tinygltf::Animation& animation : file.animations) {
    for (const tinygltf::AnimationChannel& channel : animation.channels) {
      if (channel.target_node >= 0 && channel.target_path != "weights") carries[channel.target_node] = true;
    }
  }
  return carries;
}

const std::string& mesh_name(const tinygltf::Model& file, const tinygltf::Node& node) {
  return node.mesh < 0 ? node.name : file.meshes[node.mesh].name;
}

bool is_invisible(const tinygltf::Node& node) {
  const auto extension = node.extensions.find("KHR_node_visibility");
  return extension != node.extensions.end() && extension->second.Has("visible") &&
         !extension->second.Get("visible").Get<bool>();
}

/// Whether each node is hidden, by the file or by one of `names`.
std::vector<bool> hidden_nodes(const tinygltf::Model& file, std::span<const std::string> names) {
  std::vector<bool> hidden(file.nodes.size());
  std::vector<std::string_view> known;
  for (std::size_t i = 0; i < hidden.size(); ++i) {
    const tinygltf::Node& node = file.nodes[i];
    known.insert(known.end(), {node.name, mesh_name(file, node)});
    hidden[i] = is_invisible(node) || std::ranges::any_of(names, [&](const std::string& name) {
                  return !name.empty() && (name == node.name || name == mesh_name(file, node));
                });
  }
  for (const std::string& name : names) {
    if (std::ranges::count(known, name) > 0) continue;
    throw Refusal(ErrorCode::not_found, fmt::format("there is no mesh or node {} to hide; did you mean {}?",
                                                    excerpt(name), excerpt(nearest_name(name, known))));
  }
  return hidden;
}

/// glTF lists a matrix column by column.
template <class Number>
Affine affine_of_columns(std::span<const Number> columns) {
  Affine map{};
  for (std::size_t i = 0; i < 12; ++i) map[i % 3][i / 3] = columns[i / 3 * 4 + i % 3];
  return map;
}

/// Unlike a joint, a prop may be sheared.
Affine local_map(const tinygltf::Model& file, std::size_t node) {
  const std::vector<double>& matrix = file.nodes[node].matrix;
  return matrix.empty() ? affine_of(rest_of(file, node)) : affine_of_columns<double>(matrix);
}

/// A node with a mesh, and what carries that if it is rigid.
struct ShownMesh {
  std::size_t node = 0;
  std::optional<Bone> carrier{};
};

/// Parents come first.
std::vector<ShownMesh> shown_meshes(const tinygltf::Model& file, std::span<const int> by_node,
                                    std::span<const std::string> hide) {
  const std::vector<bool> carries = carrying_nodes(file);
  std::vector<bool> passed_over = hidden_nodes(file, hide);
  std::vector<ShownMesh> nodes;
  for (const int root : shown_roots(file)) nodes.push_back({static_cast<std::size_t>(root)});
  std::vector<ShownMesh> meshes;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    auto [index, carrier] = nodes[i];
    if (passed_over[index]) continue;
    passed_over[index] = true;  // A scene may list a node twice.
    if (by_node[index] >= 0 && (carrier || carries[index])) {
      carrier = Bone{static_cast<std::size_t>(by_node[index])};
    } else if (carrier) {
      carrier->offset = chained(carrier->offset, local_map(file, index));
    }
    const tinygltf::Node& node = file.nodes[index];
    const bool is_drawn = node.mesh >= 0 && !file.meshes[node.mesh].primitives.empty();
    if (is_drawn && (node.skin >= 0 || carrier)) meshes.push_back({index, node.skin >= 0 ? std::nullopt : carrier});
    for (const int child : node.children) nodes.push_back({static_cast<std::size_t>(child), carrier});
  }
  return meshes;
}

/// Adds the bones of a skin once, though exporters often repeat a skin for each mesh.
class SkinBones {
 public:
  SkinBones(std::span<const int> by_node, Accessors& accessors, ModelData& model)
      : by_node_(by_node), accessors_(accessors), model_(model) {}

  std::size_t first_bone(int index) {
    const tinygltf::Skin& skin = model_.file->skins[index];
    const std::vector<float> matrices = read_matrices(skin, fmt::format("skins[{}].inverseBindMatrices", index));
    const auto [entry, is_new] = firsts_.try_emplace({matrices, skin.joints}, model_.bones.size());
    if (is_new) add(skin, matrices);
    return entry->second;
  }

 private:
  /// Empty if the skin has none.
  std::vector<float> read_matrices(const tinygltf::Skin& skin, const std::string& place) {
    if (skin.inverseBindMatrices < 0) return {};
    std::vector<float> matrices = accessors_.read(skin.inverseBindMatrices, 16, place);
    const std::size_t count = matrices.size() / 16;
    if (count < skin.joints.size()) refuse("{} has {} matrices for {} joints", place, count, skin.joints.size());
    return matrices;
  }

  void add(const tinygltf::Skin& skin, const std::vector<float>& matrices) {
    check_at_most(model_.bones.size() + skin.joints.size(), max_outputs, "joints of skins and rigid meshes");
    for (std::size_t i = 0; i < skin.joints.size(); ++i) {
      Bone& bone = model_.bones.emplace_back(Bone{static_cast<std::size_t>(by_node_[skin.joints[i]])});
      if (!matrices.empty()) bone.offset = affine_of_columns(std::span<const float>(matrices).subspan(16 * i, 16));
    }
  }

  std::span<const int> by_node_;
  Accessors& accessors_;
  ModelData& model_;
  std::map<std::pair<std::vector<float>, std::vector<int>>, std::size_t> firsts_;
};

}  // namespace

void read_parts(std::span<const std::string> hide, Accessors& accessors, ModelData& model) {
  const tinygltf::Model& file = *model.file;
  const std::vector<int> by_node = joints_by_node(file, model.joints);
  std::vector<ShownMesh> meshes = shown_meshes(file, by_node, hide);
  std::ranges::stable_sort(meshes, {}, [](const ShownMesh& mesh) { return mesh.carrier.has_value(); });
  SkinBones skins(by_node, accessors, model);
  for (const auto& [index, carrier] : meshes) {
    const tinygltf::Node& node = file.nodes[index];
    const std::string name = printable(node.name.empty() ? mesh_name(file, node) : node.name);
    model.parts.push_back({name, index, carrier ? model.bones.size() : skins.first_bone(node.skin), !carrier});
    if (carrier) model.bones.push_back(*carrier);
  }
  check_at_most(model.bones.size(), max_outputs, "joints of skins and rigid meshes");
  // A file of clips alone still gives matrices, for a mesh that the host has.
  if (model.bones.empty() && !file.skins.empty()) skins.first_bone(0);
  if (!model.bones.empty()) return;
  for (std::size_t joint = 0; joint < model.joints.size(); ++joint) model.bones.push_back({joint});
}

}  // namespace crowdblend::io::gltf_reader
