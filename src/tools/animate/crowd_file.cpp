#include "src/tools/animate/crowd_file.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "src/io/text/text.hpp"
#include "src/tools/animate/glb_builder.hpp"
#include "src/tools/animate/parts.hpp"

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

std::vector<float> key_times(const Timetable& table, const Person& person) {
  std::vector<float> times;
  for (const Stay& stay : person.stays) {
    for (std::int64_t key = stay.first_key; key <= stay.last_key; ++key)
      times.push_back(static_cast<float>(table.seconds(key)));
  }
  return times;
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
  CrowdScene(const Model& model, const Figure& figure, const Timetable& table)
      : model_(model), figure_(figure), table_(table), parts_(parts_of(model)), glb_(*model.file) {
    glb_.file().scenes.emplace_back().name = "crowd";
    glb_.file().defaultScene = 0;
    glb_.file().animations.emplace_back().name = "crowd";
    for (std::size_t i = 0; i < model.joints.size(); ++i) joint_of_node_[model.joints[i].node] = static_cast<int>(i);
  }

  const GlbBuilder& glb() const { return glb_; }
  std::size_t nodes_per_person() const { return 1 + model_.joints.size() + parts_.size(); }

  /// Returns the node that carries them. Their joints follow it, and then their parts.
  int add_body(const Person& person) {
    tinygltf::Node carrier;
    carrier.name = "person " + printable(person.id);
    if (figure_.scale != 1) carrier.scale.assign(3, figure_.scale);
    const int root = add_item(glb_.file().nodes, std::move(carrier));
    glb_.file().scenes[0].nodes.push_back(root);
    for (std::size_t i = 0; i < model_.joints.size(); ++i) add_child(root + 1 + model_.joints[i].parent, joint_node(i));
    // A skinned mesh ignores the transforms above it, but viewers cull it by them, so it goes below the carrier too.
    std::map<int, int> skins;
    for (const Part& part : parts_) add_child(root + 1 + part.parent, part_node(part, root, skins));
    return root;
  }

  void add_motion(int root, const Person& person, const Motion& motion) {
    glb_.start_view();
    const int times = glb_.add_times(key_times(table_, person));
    // Always a track, so that the animation has a channel and its length even if nobody moves.
    set_node_value(node(root), Path::translation, std::span(motion.translations).first(3));
    add_track(root, Path::translation, times, motion.translations, "LINEAR");
    animate(root, Path::rotation, times, motion.rotations);
    for (std::size_t i = 0; i < figure_.channels.size(); ++i) {
      const Channel& channel = figure_.channels[i];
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
    copy.name = model_.joints[joint].name;
    Transform still = figure_.still[joint];
    for (const Path path : {Path::translation, Path::rotation, Path::scale})
      set_node_value(copy, path, floats_of(still, path));
    return copy;
  }

  /// `skins` has this person's copy of each of the model's.
  tinygltf::Node part_node(const Part& part, int root, std::map<int, int>& skins) {
    const tinygltf::Node& source = model_.file->nodes[part.node];
    const bool is_joint = joint_of_node_.contains(part.node);
    const bool is_skinned = part.parent < 0;
    tinygltf::Node copy;
    if (!is_joint) copy.name = source.name;
    if (is_skinned || (source.mesh >= 0 && source.skin < 0)) {
      copy.mesh = glb_.copy_mesh(source.mesh);
      copy.weights = source.weights;
    }
    if (is_skinned) {
      if (!skins.contains(source.skin)) skins[source.skin] = add_skin(model_.file->skins.begin()[source.skin], root);
      copy.skin = skins[source.skin];
    } else if (!is_joint) {
      copy.translation = source.translation;
      copy.rotation = source.rotation;
      copy.scale = source.scale;
      copy.matrix = source.matrix;
    }
    return copy;
  }

  int add_skin(const tinygltf::Skin& source, int root) {
    tinygltf::Skin skin;
    skin.inverseBindMatrices = glb_.copy_accessor(source.inverseBindMatrices);
    for (const int joint : source.joints)
      skin.joints.push_back(root + 1 + joint_of_node_.at(static_cast<std::size_t>(joint)));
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

  const Model& model_;
  const Figure& figure_;
  const Timetable& table_;
  std::vector<Part> parts_;
  std::map<std::size_t, int> joint_of_node_;
  GlbBuilder glb_;
};

}  // namespace

double crowd_file_size(const Model& model, const Figure& figure, const Timetable& table) {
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

std::size_t write_crowd_file(const Model& model, const Figure& figure, const Timetable& table,
                             std::vector<Motion> motions, OutputFile& out) {
  CrowdScene scene(model, figure, table);
  for (std::size_t i = 0; i < motions.size(); ++i) {
    const Motion motion = std::move(motions[i]);  // Freed as the file grows.
    scene.add_motion(scene.add_body(table.people[i]), table.people[i], motion);
  }
  return scene.glb().write(out);
}

}  // namespace crowdblend::io
