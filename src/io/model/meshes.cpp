// Checks a model's meshes, and finds how much of them each joint moves and how tall they stand.
#include <tiny_gltf.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "src/io/gltf/limits.hpp"
#include "src/io/model/accessors.hpp"
#include "src/io/model/posing.hpp"
#include "src/io/model/steps.hpp"

namespace crowdblend::io::gltf_reader {
namespace {

std::string primitive_place(std::size_t mesh, std::size_t primitive) {
  return fmt::format("meshes[{}].primitives[{}]", mesh, primitive);
}

void check_primitive(const tinygltf::Model& file, const tinygltf::Primitive& primitive, Accessors& accessors,
                     const std::string& place) {
  if (primitive.attributes.empty()) refuse("{} has no attributes", place);
  if (primitive.mode > TINYGLTF_MODE_TRIANGLE_FAN) refuse("{}.mode is {}, and should be 0 to 6", place, primitive.mode);
  const auto& first = *primitive.attributes.begin();
  const std::size_t vertices = file.accessors[first.second].count;
  const auto check_counts = [&](const std::map<std::string, int>& attributes) {
    for (const auto& [name, accessor] : attributes) {
      const std::size_t count = file.accessors[accessor].count;
      if (count == vertices) continue;
      refuse("{}: {} has {} vertices, but {} has {}", place, excerpt(name), count, excerpt(first.first), vertices);
    }
  };
  check_counts(primitive.attributes);
  std::for_each(primitive.targets.begin(), primitive.targets.end(), check_counts);
  if (primitive.indices >= 0) accessors.read_indices(primitive.indices, 1, vertices, "vertices", place + ".indices");
}

/// A joint as a skin uses it.
struct Bone {
  std::size_t joint = 0;
  /// Takes a vertex to its y in the scene, at rest.
  std::array<double, 4> height{};
};

std::vector<Bone> bones_of(const tinygltf::Model& file, std::size_t index, Accessors& accessors,
                           std::span<const int> by_node, std::span<const Affine> rest) {
  const tinygltf::Skin& skin = file.skins[index];
  const std::string place = fmt::format("skins[{}].inverseBindMatrices", index);
  std::vector<float> matrices;
  if (skin.inverseBindMatrices >= 0) {
    matrices = accessors.read(skin.inverseBindMatrices, 16, place);
    const std::size_t count = matrices.size() / 16;
    if (count < skin.joints.size()) refuse("{} has {} matrices for {} joints", place, count, skin.joints.size());
  }
  std::vector<Bone> bones;
  for (const int node : skin.joints) {
    Affine unbind = affine_of({});
    if (!matrices.empty()) {
      for (std::size_t i = 0; i < 12; ++i) unbind[i % 3][i / 3] = matrices[16 * bones.size() + i / 3 * 4 + i % 3];
    }
    const auto joint = static_cast<std::size_t>(by_node[node]);
    bones.push_back({joint, chained(rest[joint], unbind)[1]});
  }
  return bones;
}

struct Extent {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  void add(double y) {
    if (!(std::abs(y) <= max_magnitude)) refuse("the scales of the nodes make the model more than 1e12 units tall");
    low = std::min(low, y);
    high = std::max(high, y);
  }
};

/// A primitive's vertices at rest, as their sets of four joints are added up.
struct Vertices {
  std::vector<float> positions;
  std::vector<double> weighted_heights = std::vector<double>(positions.size() / 3);
  std::vector<double> weights = std::vector<double>(positions.size() / 3);

  void add(std::size_t vertex, const Bone& bone, double weight) {
    const float* p = &positions[3 * vertex];
    const auto& row = bone.height;
    weighted_heights[vertex] += weight * (row[0] * p[0] + row[1] * p[1] + row[2] * p[2] + row[3]);
    weights[vertex] += weight;
  }
};

void weigh_primitive(const tinygltf::Primitive& primitive, std::span<const Bone> bones, Accessors& accessors,
                     const std::string& place, Model& model, Extent& extent) {
  const auto& attributes = primitive.attributes;
  if (!attributes.contains("POSITION")) return;  // glTF says that it is not drawn.
  Vertices vertices{accessors.read(attributes.at("POSITION"), 3, place + " POSITION")};
  for (int set = 0;; ++set) {
    const auto joints = attributes.find(fmt::format("JOINTS_{}", set));
    const auto weights = attributes.find(fmt::format("WEIGHTS_{}", set));
    if (set > 0 && joints == attributes.end() && weights == attributes.end()) break;
    if (joints == attributes.end() || weights == attributes.end()) {
      refuse("{} is skinned, and needs both JOINTS_{} and WEIGHTS_{}", place, set, set);
    }
    const std::vector<float> indices =
        accessors.read_indices(joints->second, 4, bones.size(), "joints in the skin", place + ' ' + joints->first);
    const std::vector<float> shares = accessors.read(weights->second, 4, place + ' ' + weights->first);
    for (std::size_t i = 0; i < shares.size(); ++i) {
      if (shares[i] <= 0) continue;
      const Bone& bone = bones[static_cast<std::size_t>(indices[i])];
      vertices.add(i / 4, bone, shares[i]);
      model.joints[bone.joint].flesh += shares[i];
    }
  }
  for (std::size_t i = 0; i < vertices.weights.size(); ++i) {
    if (vertices.weights[i] > 0) extent.add(vertices.weighted_heights[i] / vertices.weights[i]);
  }
}

}  // namespace

void check_meshes(const tinygltf::Model& file, Accessors& accessors) {
  for (std::size_t mesh = 0; mesh < file.meshes.size(); ++mesh) {
    const auto& primitives = file.meshes[mesh].primitives;
    for (std::size_t i = 0; i < primitives.size(); ++i) {
      check_primitive(file, primitives[i], accessors, primitive_place(mesh, i));
    }
  }
}

void weigh_flesh(const tinygltf::Model& file, Accessors& accessors, Model& model) {
  const std::vector<int> by_node = joints_by_node(file, model.joints);
  const std::vector<Affine> rest = to_scene(model.joints, sample_clip(model, {}, 0));
  std::vector<std::set<int>> meshes_of_skins(file.skins.size());
  for (const tinygltf::Node& node : file.nodes) {
    if (node.skin >= 0 && node.mesh >= 0) meshes_of_skins[node.skin].insert(node.mesh);
  }
  Extent skeleton;
  for (const Affine& map : rest) skeleton.add(map[1][3]);
  Extent flesh;
  std::size_t skinned_primitives = 0;
  for (std::size_t skin = 0; skin < file.skins.size(); ++skin) {
    const std::vector<Bone> bones = bones_of(file, skin, accessors, by_node, rest);
    for (const int mesh : meshes_of_skins[skin]) {
      const auto& primitives = file.meshes[mesh].primitives;
      check_at_most(skinned_primitives += primitives.size(), max_list_items, "skinned primitives");
      for (std::size_t i = 0; i < primitives.size(); ++i) {
        weigh_primitive(primitives[i], bones, accessors, primitive_place(mesh, i), model, flesh);
      }
    }
  }
  const Extent& extent = flesh.low <= flesh.high ? flesh : skeleton;
  model.bottom = static_cast<float>(extent.low);
  model.top = static_cast<float>(extent.high);
}

}  // namespace crowdblend::io::gltf_reader
