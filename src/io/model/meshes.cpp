// Checks a model's meshes, and takes a sample of their vertices.
#include <tiny_gltf.h>

#include <algorithm>
#include <cmath>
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

/// Keeps, for each joint, the vertices that are furthest toward each face, edge and corner of a cube at rest.
class OutlineSampler {
 public:
  /// Borrows the joints' maps at rest.
  explicit OutlineSampler(std::span<const Affine> rest) : rest_(rest), extremes_(rest.size()) {}

  /// Its influences may be in any order, and their weights need not sum to 1.
  void add(Vertex& vertex) {
    if (vertex.empty()) return;
    double sum = 0;
    for (const Influence& influence : vertex) sum += influence.weight;
    for (Influence& influence : vertex) influence.weight /= sum;
    std::iter_swap(vertex.begin(), std::ranges::max_element(vertex, {}, &Influence::weight));
    const Point place = place_of(vertex, rest_);
    if (!(length(place) <= max_magnitude)) refuse("the scales of the nodes make the model more than 1e12 units tall");
    ++added_;
    std::vector<Extreme>& extremes = extremes_[vertex[0].joint];
    extremes.resize(directions);
    for (std::size_t i = 0; i < directions; ++i) {
      const double reach = dot(place, direction(i));
      if (reach > extremes[i].reach) extremes[i] = {reach, added_, vertex};
    }
  }

  std::vector<Vertex> outline() const {
    std::vector<Vertex> vertices;
    for (const std::vector<Extreme>& extremes : extremes_) {
      std::set<std::size_t> taken;
      for (const Extreme& extreme : extremes) {
        if (taken.insert(extreme.number).second) vertices.push_back(extreme.vertex);
      }
    }
    return vertices;
  }

 private:
  static constexpr std::size_t directions = 26;

  struct Extreme {
    double reach = -HUGE_VAL;
    /// Tells one vertex from another.
    std::size_t number = 0;
    Vertex vertex{};
  };

  /// The cells of a cube of 3 by 3 by 3, without the middle one.
  static Point direction(std::size_t index) {
    const auto cell = static_cast<int>(index < directions / 2 ? index : index + 1);
    const int row = cell / 3;
    const int layer = cell / 9;
    return {cell % 3 - 1.0, row % 3 - 1.0, layer - 1.0};
  }

  std::span<const Affine> rest_;
  std::vector<std::vector<Extreme>> extremes_;
  std::size_t added_ = 0;
};

/// Four of each for every vertex.
struct JointSet {
  std::vector<float> indices;
  std::vector<float> weights;
};

std::vector<JointSet> read_joint_sets(const std::map<std::string, int>& attributes, std::size_t bones,
                                      Accessors& accessors, const std::string& place) {
  std::vector<JointSet> sets;
  for (int set = 0;; ++set) {
    const auto joints = attributes.find(fmt::format("JOINTS_{}", set));
    const auto weights = attributes.find(fmt::format("WEIGHTS_{}", set));
    if (set > 0 && joints == attributes.end() && weights == attributes.end()) return sets;
    if (joints == attributes.end() || weights == attributes.end()) {
      refuse("{} is skinned, and needs both JOINTS_{} and WEIGHTS_{}", place, set, set);
    }
    check_at_most(sets.size() + 1, max_joint_sets, "sets of joints and weights in " + place);
    sets.push_back({accessors.read_indices(joints->second, 4, bones, "joints in the skin", place + ' ' + joints->first),
                    accessors.read(weights->second, 4, place + ' ' + weights->first)});
  }
}

void sample_primitive(const tinygltf::Primitive& primitive, const Part& part, std::span<const Bone> bones,
                      Accessors& accessors, const std::string& place, OutlineSampler& sampler,
                      std::span<Joint> joints) {
  const auto& attributes = primitive.attributes;
  if (!attributes.contains("POSITION")) return;  // glTF says that it is not drawn.
  const std::vector<float> positions = accessors.read(attributes.at("POSITION"), 3, place + " POSITION");
  const auto sets =
      part.skinned ? read_joint_sets(attributes, bones.size(), accessors, place) : std::vector<JointSet>();
  Vertex vertex;
  for (std::size_t i = 0; i < positions.size() / 3; ++i) {
    const Point position{positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]};
    const auto add = [&](const Bone& bone, double weight) {
      if (weight <= 0) return;
      vertex.push_back({bone.joint, weight, map_place(bone.offset, position)});
      joints[bone.joint].moves_mesh = true;
    };
    vertex.clear();
    if (!part.skinned) add(bones[0], 1);
    for (const JointSet& set : sets) {
      for (std::size_t k = 4 * i; k < 4 * i + 4; ++k)
        add(bones[static_cast<std::size_t>(set.indices[k])], set.weights[k]);
    }
    sampler.add(vertex);
  }
}

/// Where the skin reaches down to about the lowest joint that carries anything, the legs are skinned, and a rigid mesh
/// on a higher joint is a prop. Otherwise it may be a leg.
void join_outlines(std::vector<Vertex> skinned, std::vector<Vertex> rigid, std::span<const Affine> rest,
                   ModelData& model) {
  std::vector<Point> places;
  places.reserve(skinned.size());
  for (const Vertex& vertex : skinned) places.push_back(place_of(vertex, rest));
  model.outline = std::move(skinned);
  auto props = rigid.end();
  if (!places.empty() && !rigid.empty()) {
    const Bounds skin(places);
    const auto joint_y = [&](const Vertex& vertex) { return rest[vertex[0].joint][1][3]; };
    const double ankle = 0.2 * skin.height();
    if (skin.low.y < joint_y(std::ranges::min(rigid, {}, joint_y)) + ankle)
      props = std::stable_partition(rigid.begin(), rigid.end(),
                                    [&](const Vertex& vertex) { return joint_y(vertex) < skin.low.y + ankle; });
  }
  model.body_vertices = model.outline.size() + static_cast<std::size_t>(props - rigid.begin());
  model.outline.insert(model.outline.end(), rigid.begin(), rigid.end());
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

void read_outline(Accessors& accessors, ModelData& model) {
  const tinygltf::Model& file = *model.file;
  const std::vector<Affine> rest = to_scene(model.joints, sample_clip(model, {}, 0));
  OutlineSampler skinned(rest);
  OutlineSampler rigid(rest);
  std::size_t drawn = 0;
  for (const Part& part : model.parts) {
    const tinygltf::Node& node = file.nodes[part.node];
    const auto bones =
        std::span(model.bones).subspan(part.first_bone, part.skinned ? file.skins[node.skin].joints.size() : 1);
    const auto& primitives = file.meshes[node.mesh].primitives;
    check_at_most(drawn += primitives.size(), max_list_items, "primitives that are drawn");
    for (std::size_t i = 0; i < primitives.size(); ++i)
      sample_primitive(primitives[i], part, bones, accessors, primitive_place(node.mesh, i),
                       part.skinned ? skinned : rigid, model.joints);
  }
  join_outlines(skinned.outline(), rigid.outline(), rest, model);
  if (!model.outline.empty()) return;
  model.parts.clear();
  for (std::size_t joint = 0; joint < model.joints.size(); ++joint) model.outline.push_back({{.joint = joint}});
  model.body_vertices = model.outline.size();
}

}  // namespace crowdblend::io::gltf_reader
