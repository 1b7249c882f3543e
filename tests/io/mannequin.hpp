// The mannequin, and ways to give it the quirks of other people's models.
#pragma once

#include <tiny_gltf.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <utility>

#include "src/io/model/names.hpp"
#include "src/io/model/posing.hpp"
#include "tests/io/scratch.hpp"
#include "tests/support/catch.hpp"

namespace mannequins {

namespace io = crowdblend::io;

// As it has been read.

inline const io::ModelData& mannequin() {
  static const io::ModelData model = io::read_model(CROWDBLEND_MANNEQUIN);
  return model;
}

inline std::size_t clip_index(std::string_view name) { return io::find_clip(mannequin(), name); }

inline std::size_t joint_index(const io::ModelData& model, std::string_view name) {
  return io::find_joint(model, name);
}

/// Puts a new first joint above the others.
inline void add_root(io::ModelData& model, const io::Transform& rest) {
  for (io::Joint& joint : model.joints) ++joint.parent;
  model.joints.insert(model.joints.begin(), {.name = "root", .node = 1000, .rest = rest});
  for (io::Bone& bone : model.bones) ++bone.joint;
  for (io::Vertex& vertex : model.outline) {
    for (io::Influence& influence : vertex) ++influence.joint;
  }
  for (io::ModelClip& clip : model.clips) {
    for (io::Track& track : clip.tracks) ++track.joint;
  }
}

inline io::Track& hips_track(const io::ModelData& model, io::ModelClip& clip) {
  return *std::ranges::find_if(clip.tracks, [&](const io::Track& track) {
    return track.joint == joint_index(model, "hips") && track.path == io::Path::translation;
  });
}

/// A joint that turns about X from `first` to `second` radians and back, in a second.
inline io::Track rocking(std::size_t joint, float first, float second) {
  io::Track track{.joint = joint, .path = io::Path::rotation, .times = {0, 0.5f, 1}, .values = {}};
  for (const float angle : {first, second, first})
    track.values.insert(track.values.end(), {std::sin(angle / 2), 0, 0, std::cos(angle / 2)});
  return track;
}

/// With one clip, in which each straight leg swings 0.3 rad either way.
inline io::ModelData with_pendulum_legs() {
  io::ModelData model = mannequin();
  model.clips = {{"walk",
                  1,
                  {rocking(joint_index(model, "left_thigh"), -0.3f, 0.3f),
                   rocking(joint_index(model, "right_thigh"), 0.3f, -0.3f)}}};
  return model;
}

// As a file.

/// Writes a changed copy, and returns its path.
inline std::string changed_file(const Scratch& scratch, std::string_view name,
                                const std::function<void(tinygltf::Model&)>& change) {
  tinygltf::Model file = *mannequin().file;
  change(file);
  std::string path = scratch.path(name).string();
  REQUIRE(tinygltf::TinyGLTF().WriteGltfSceneToFile(&file, path, true, true, false, true));
  return path;
}

inline tinygltf::Node& node_named(tinygltf::Model& file, const std::string& name) {
  const auto found = std::ranges::find(file.nodes, name, &tinygltf::Node::name);
  REQUIRE(found != file.nodes.end());
  return *found;
}

inline void add_root_node(tinygltf::Model& file, std::vector<double> translation, std::vector<double> rotation,
                          double scale) {
  tinygltf::Node& root = file.nodes.emplace_back();
  root.children = std::exchange(file.scenes[0].nodes, {static_cast<int>(file.nodes.size()) - 1});
  root.translation = std::move(translation);
  root.rotation = std::move(rotation);
  root.scale.assign(3, scale);
}

/// Leaves the joints and the clips, as in a file that Mixamo exports without a skin.
inline void remove_meshes(tinygltf::Model& file) {
  for (tinygltf::Node& node : file.nodes) node.mesh = node.skin = -1;
  file.skins.clear();
}

/// Gives each joint a small rigid triangle in place of the skin.
inline void make_rigid(tinygltf::Model& file) {
  remove_meshes(file);
  const std::array<float, 9> corners{-0.02f, -0.02f, 0, 0.02f, -0.02f, 0, 0, 0.02f, 0};
  const auto* bytes = reinterpret_cast<const unsigned char*>(corners.data());
  std::vector<unsigned char>& data = file.buffers[0].data;
  tinygltf::BufferView& view = file.bufferViews.emplace_back();
  view.buffer = 0;
  view.byteOffset = data.size();
  view.byteLength = sizeof corners;
  data.insert(data.end(), bytes, bytes + sizeof corners);
  tinygltf::Accessor& accessor = file.accessors.emplace_back();
  accessor.bufferView = static_cast<int>(file.bufferViews.size()) - 1;
  accessor.componentType = TINYGLTF_COMPONENT_TYPE_FLOAT;
  accessor.type = TINYGLTF_TYPE_VEC3;
  accessor.count = 3;
  tinygltf::Primitive& triangle = file.meshes.emplace_back().primitives.emplace_back();
  triangle.attributes["POSITION"] = static_cast<int>(file.accessors.size()) - 1;
  triangle.mode = TINYGLTF_MODE_TRIANGLES;
  for (const io::Joint& joint : mannequin().joints)
    file.nodes[joint.node].mesh = static_cast<int>(file.meshes.size()) - 1;
}

}  // namespace mannequins
