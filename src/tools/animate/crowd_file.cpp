#include "src/tools/animate/crowd_file.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "src/io/gltf/limits.hpp"
#include "src/io/model/names.hpp"
#include "src/io/model/transforms.hpp"
#include "src/io/text/text.hpp"
#include "src/tools/animate/glb_builder.hpp"

namespace crowdblend::io {
namespace {

void set_node_value(tinygltf::Node& node, Path path, std::span<const float> floats) {
  std::vector<double> value(floats.begin(), floats.end());
  const bool is_rotation = path == Path::rotation;
  if (is_rotation) {  // Rounded for a track, it is not as near unit length as a node's must be.
    const double length = std::sqrt(std::inner_product(value.begin(), value.end(), value.begin(), 0.0));
    for (double& component : value) component /= length;
  }
  Transform identity;
  if (std::ranges::equal(value, floats_of(identity, path))) value.clear();
  (is_rotation ? node.rotation : path == Path::translation ? node.translation : node.scale) = std::move(value);
}

void set_node_transform(tinygltf::Node& node, Transform transform) {
  for (const Path path : {Path::translation, Path::rotation, Path::scale})
    set_node_value(node, path, floats_of(transform, path));
}

std::vector<float> key_times(const Timetable& table, const Person& person) {
  std::vector<float> times;
  for (const Stay& stay : person.stays) {
    for (std::int64_t key = stay.first_key; key <= stay.last_key; ++key)
      times.push_back(static_cast<float>(table.seconds(key)));
  }
  return times;
}

/// Measuring sees only some moments of a clip, and only the joints that move a mesh.
void check_magnitudes(const ModelData& model, std::size_t joint, std::span<const float> values) {
  const auto fits = [](float value) { return std::abs(value) <= gltf_reader::max_magnitude; };
  if (std::ranges::all_of(values, fits)) return;
  throw Failure(ErrorCode::bad_data, fmt::format("{}: node {} is moved or scaled by more than 1e12 in the crowd",
                                                 model.source, model.joints[joint].node));
}

/// Steps of a person's scale: glTF has no other way to hide someone.
struct Presence {
  std::vector<float> times;
  std::vector<float> scales;

  void step(double time, double scale) {
    times.push_back(static_cast<float>(time));
    scales.insert(scales.end(), 3, static_cast<float>(scale));
  }
};

Presence presence_of(const Timetable& table, const Person& person, double scale) {
  // Seconds. Whoever looks at the very time of a first row sees the person, however that time rounds.
  constexpr double early = 1e-4;
  Presence presence;
  if (person.stays[0].appears > 2 * early) presence.step(0, 0);
  for (const Stay& stay : person.stays) {
    presence.step(presence.times.empty() ? 0 : stay.appears - early, scale);
    if (stay.vanishes < table.seconds(table.last_key)) presence.step(stay.vanishes, 0);
  }
  return presence;
}

/// Each person is a node that carries, turns and hides their own copy of the joints and parts.
class CrowdScene {
 public:
  CrowdScene(const ModelData& model, const Figure& figure, const Timetable& table)
      : model_(model), figure_(figure), table_(table), glb_(*model.file, read_images(model)) {
    glb_.file().scenes.emplace_back().name = "crowd";
    glb_.file().defaultScene = 0;
    glb_.file().animations.emplace_back().name = "crowd";
  }

  const GlbBuilder& glb() const { return glb_; }
  std::size_t nodes_per_person() const { return 1 + model_.joints.size() + model_.parts.size(); }

  /// Returns the node that carries them. Their joints follow it, and then their parts.
  int add_body(const Person& person) {
    tinygltf::Node carrier;
    carrier.name = "person " + printable(person.id);
    if (figure_.scale != 1) carrier.scale.assign(3, figure_.scale);
    const int root = add_item(glb_.file().nodes, std::move(carrier));
    glb_.file().scenes[0].nodes.push_back(root);
    for (std::size_t i = 0; i < model_.joints.size(); ++i) add_child(root + 1 + model_.joints[i].parent, joint_node(i));
    // A skinned mesh ignores the transforms above it, but viewers cull it by them, so it goes below the carrier too.
    std::map<std::size_t, int> skins;
    for (const Part& part : model_.parts) {
      if (part.skinned) {
        add_child(root, skinned_node(part, root, skins));
      } else {
        add_child(root + 1 + static_cast<int>(model_.bones[part.first_bone].joint), rigid_node(part));
      }
    }
    return root;
  }

  void add_motion(int root, const Person& person, const Motion& motion) {
    // A person's nodes rest in the first pose, and a blend of clips can reach much further than any of them.
    outline_in(model_, pose_at(figure_, motion, 0));
    check_magnitudes(model_, 0, motion.translations);
    glb_.start_view();
    const int times = glb_.add_times(key_times(table_, person));
    // Always a track, so that the animation has a channel and its length even if nobody moves.
    set_node_value(node(root), Path::translation, std::span(motion.translations).first(3));
    add_track(root, Path::translation, times, motion.translations, "LINEAR");
    animate(root, Path::rotation, times, motion.rotations);
    for (std::size_t i = 0; i < figure_.channels.size(); ++i) {
      const Channel& channel = figure_.channels[i];
      check_magnitudes(model_, channel.joint, motion.channels[i]);
      animate(root + 1 + static_cast<int>(channel.joint), channel.path, times, motion.channels[i]);
    }
    const Presence presence = presence_of(table_, person, figure_.scale);
    if (presence.times.size() > 1)
      add_track(root, Path::scale, glb_.add_times(presence.times), presence.scales, "STEP");
  }

 private:
  tinygltf::Node& node(int index) { return glb_.file().nodes.begin()[index]; }

  void add_child(int parent, tinygltf::Node child) {
    const int index = add_item(glb_.file().nodes, std::move(child));
    node(parent).children.push_back(index);
  }

  tinygltf::Node joint_node(std::size_t joint) const {
    tinygltf::Node copy;
    copy.name = joint_label(model_.joints[joint]);  // tinygltf would write a node with nothing in it as null.
    check_magnitudes(model_, joint, figure_.still[joint].translation);
    check_magnitudes(model_, joint, figure_.still[joint].scale);
    set_node_transform(copy, figure_.still[joint]);
    return copy;
  }

  /// A joint's own mesh is a node below that joint, which alone has the name.
  tinygltf::Node mesh_node(const Part& part) {
    const tinygltf::Node& source = model_.file->nodes[part.node];
    tinygltf::Node copy;
    if (std::ranges::count(model_.joints, part.node, &Joint::node) == 0) copy.name = source.name;
    copy.mesh = glb_.copy_mesh(source.mesh);
    copy.weights = source.weights;
    return copy;
  }

  tinygltf::Node rigid_node(const Part& part) {
    tinygltf::Node copy = mesh_node(part);
    const Affine& offset = model_.bones[part.first_bone].offset;
    for (std::size_t column = 0; column < 4; ++column)
      check_magnitudes(model_, model_.bones[part.first_bone].joint,
                       std::array{static_cast<float>(length(column_of(offset, column)))});
    if (const std::optional<Transform> transform = gltf_reader::decomposed(offset)) {
      set_node_transform(copy, *transform);
    } else {
      for (std::size_t i = 0; i < 16; ++i) copy.matrix.push_back(i % 4 < 3 ? offset[i % 4][i / 4] : i == 15 ? 1 : 0);
    }
    return copy;
  }

  /// `skins` has this person's copy of each skin so far, by its first bone.
  tinygltf::Node skinned_node(const Part& part, int root, std::map<std::size_t, int>& skins) {
    tinygltf::Node copy = mesh_node(part);
    if (!skins.contains(part.first_bone)) skins[part.first_bone] = add_skin(part, root);
    copy.skin = skins[part.first_bone];
    return copy;
  }

  int add_skin(const Part& part, int root) {
    const tinygltf::Skin& source = model_.file->skins.begin()[model_.file->nodes[part.node].skin];
    tinygltf::Skin skin;
    skin.inverseBindMatrices = glb_.copy_accessor(source.inverseBindMatrices);
    for (const Bone& bone : std::span(model_.bones).subspan(part.first_bone, source.joints.size()))
      skin.joints.push_back(root + 1 + static_cast<int>(bone.joint));
    return add_item(glb_.file().skins, std::move(skin));
  }

  /// The node rests at the first key, and has a track only if another differs.
  void animate(int target, Path path, int times, std::span<const float> values) {
    const std::size_t width = Channel{.path = path}.width();
    set_node_value(node(target), path, values.first(width));
    if (!std::ranges::equal(values.subspan(width), values.first(values.size() - width)))
      add_track(target, path, times, values, "LINEAR");
  }

  void add_track(int target, Path path, int times, std::span<const float> values, const char* interpolation) {
    tinygltf::Animation& animation = glb_.file().animations[0];
    tinygltf::AnimationSampler sampler;
    sampler.input = times;
    sampler.output = path == Path::rotation ? glb_.add_rotations(values) : glb_.add_vectors(values);
    sampler.interpolation = interpolation;
    tinygltf::AnimationChannel& channel = animation.channels.emplace_back();
    channel.sampler = add_item(animation.samplers, std::move(sampler));
    channel.target_node = target;
    channel.target_path = path == Path::rotation ? "rotation" : path == Path::translation ? "translation" : "scale";
  }

  const ModelData& model_;
  const Figure& figure_;
  const Timetable& table_;
  GlbBuilder glb_;
};

}  // namespace

double crowd_file_size(const ModelData& model, const Figure& figure, const Timetable& table) {
  constexpr std::size_t node_text = 280;  // Bytes of JSON.
  constexpr std::size_t track_text = 230;
  CrowdScene scene(model, figure, table);
  scene.add_body(table.people[0]);
  std::size_t key = 4 + 12 + 8;  // The time, and the carrier's translation and rotation.
  for (const Channel& channel : figure.channels) key += channel.path == Path::rotation ? 8U : 12U;
  const std::size_t text = scene.nodes_per_person() * node_text + (figure.channels.size() + 4) * track_text;
  auto size = static_cast<double>(scene.glb().bytes());
  for (const Person& person : table.people) size += static_cast<double>(text + key * person.key_count());
  return size;
}

std::size_t write_crowd_file(const ModelData& model, const Figure& figure, const Timetable& table,
                             std::vector<Motion> motions, OutputFile& out) {
  CrowdScene scene(model, figure, table);
  for (std::size_t i = 0; i < motions.size(); ++i) {
    const Motion motion = std::move(motions[i]);  // Freed as the file grows.
    scene.add_motion(scene.add_body(table.people[i]), table.people[i], motion);
  }
  return scene.glb().write(out);
}

}  // namespace crowdblend::io
