#include "examples/live/people.hpp"

#include <algorithm>
#include <cmath>
#include <crowdblend/io/space_file.hpp>
#include <cstdio>
#include <initializer_list>
#include <regex>
#include <stdexcept>

namespace {

template <class T, class E>
T must(cb::Result<T, E> result) {
  if (!result) throw std::runtime_error(result.error().message.c_str());
  return *std::move(result);
}

cb::Skeleton skeleton_of(const cb::Model& model, std::span<const cb::JointOutput> outputs) {
  std::vector<std::int32_t> parents;
  for (const cb::Model::Joint& joint : model.joints()) parents.push_back(joint.parent);
  return must(cb::Skeleton::build(parents, outputs));
}

// Your own game knows its names. This takes any model, so it tries those that are common.

using Names = std::initializer_list<const char*>;

/// Where a prop is held. The mannequin has no hand, so it grips at the end of its forearm.
cb::Skeleton hand_socket(const cb::Model& model) {
  for (const char* name : {"handslot.l", "LeftHand", "hand.L", "DEF-hand.L", "Palm.L"}) {
    if (model.find_joint(name)) return must(model.socket(name));
  }
  if (model.find_joint("left_forearm"))
    return must(model.socket("left_forearm", {1, 0, 0, 0, 0, -1, 0, -0.27f, 0, 0, -1, 0}));
  return skeleton_of(model, std::vector{cb::JointOutput{.offset = {}}});  // A matrix of zeros hides the prop.
}

/// If the model has none of the clips or none of the joints, the gesture is empty, and the walk shows through.
Gesture load_gesture(const cb::Model& model, Names clips, Names joints, cb::Layering layering) {
  const auto* clip = std::ranges::find_if(clips, [&](const char* name) { return bool(model.find_clip(name)); });
  const auto* joint = std::ranges::find_if(joints, [&](const char* name) { return bool(model.find_joint(name)); });
  const bool is_found = clip != clips.end() && joint != joints.end();
  if (!is_found)
    std::fprintf(stderr, "live: the model has no clip such as %s for a joint such as %s\n", *clips.begin(),
                 *joints.begin());
  const cb::Model::Clip played = is_found ? must(model.find_clip(*clip)) : cb::Model::Clip{"rest", 1};
  const cb::BlendTree tree = must(cb::BlendTree::build(
      {.algorithm = cb::Algorithm::states,
       .clips = {{.name = "rest"}, {.name = played.name, .duration = played.duration, .loop = cb::Loop::once}}}));
  return {tree, must(model.bake(tree, {cb::BankFormat::compact, layering}, {"rest"})),
          is_found ? must(model.skeleton().mask_from(must(model.find_joint(*joint)))) : std::vector<float>()};
}

/// A finger or a toe takes its parent's output, so that it is not computed.
cb::Skeleton without_details(const cb::Model& model) {
  const std::regex detail("finger|thumb|index|middle|handring|[^a-z]ring|pinky|toe", std::regex::icase);
  std::vector<cb::JointOutput> outputs(model.outputs().begin(), model.outputs().end());
  const auto rigid = std::ranges::find(model.meshes(), false, &cb::Model::Mesh::skinned);
  const std::span skin = std::span(outputs).first(rigid == model.meshes().end() ? outputs.size() : rigid->first_output);
  for (cb::JointOutput& output : skin) {
    while (std::regex_search(model.joints()[output.joint].name, detail)) {
      const auto parent = std::ranges::find(skin, static_cast<std::uint32_t>(model.joints()[output.joint].parent),
                                            &cb::JointOutput::joint);
      if (parent == skin.end()) break;
      output = *parent;
    }
  }
  return skeleton_of(model, outputs);
}

cb::Crowd create_crowd(const cb::BlendTree& tree, cb::CrowdDesc desc, std::size_t count) {
  desc.capacity = count;
  cb::Crowd crowd = must(cb::Crowd::create(tree, desc));
  // Multiples of the golden ratio, so that nobody is in step with anybody else.
  for (std::size_t i = 0; i < count; ++i) must(crowd.add(static_cast<float>(i * 40503 % 65536) / 65536));
  return crowd;
}

/// A crowd never changes state by itself: the host starts a gesture, and ends it when it has played.
void update_gesture(cb::Crowd& crowd, std::span<const Walker> walkers, bool Walker::*starts, float dt) {
  constexpr cb::Parameter state{0};
  const std::span<const float> progress = crowd.frame().progress;
  for (std::size_t i = 0; i < walkers.size(); ++i) {
    if (walkers[i].*starts || progress[i] >= 1)
      must(crowd.set(must(crowd.character_at(i)), state, walkers[i].*starts ? 1 : 0));
  }
  must(crowd.update_parallel(dt));
}

std::uint32_t heaviest_leaf(const cb::CrowdFrame& frame, std::size_t person) {
  std::size_t heaviest = 0;
  for (std::size_t slot = 1; slot < frame.active_weights.columns(); ++slot) {
    if (frame.active_weights(slot, person) > frame.active_weights(heaviest, person)) heaviest = slot;
  }
  return frame.active_clips(heaviest, person);
}

}  // namespace

Wardrobe::Wardrobe(const std::string& path, const cb::ModelOptions& options, const std::string& space)
    : model(must(cb::Model::read(path, options))),
      gaits(must(cb::BlendTree::build(must(cb::io::read_space(space))))),
      gait_bank(must(model.bake(gaits, {cb::BankFormat::compact}))),
      near(model.skeleton()),
      far(without_details(model)),
      hand(hand_socket(model)),
      wave(load_gesture(model, {"wave", "Waving", "Cheer", "Interact"},
                        {"right_arm", "upperarm.r", "DEF-upper_arm.R", "upper_arm.R", "RightUpperArm"},
                        cb::Layering::replace)),
      flinch(load_gesture(model, {"flinch", "Hit_A", "Hit_Chest", "HitRecieve", "hit"},
                          {"spine", "DEF-spine.001", "Abdomen", "torso"}, cb::Layering::add)) {}

People::People(const Wardrobe& wardrobe, std::size_t count)
    : wardrobe_(wardrobe),
      legs_(create_crowd(wardrobe.gaits, cb::walking_settings(), count)),
      waves_(create_crowd(wardrobe.wave.tree, {.playing = 2, .fade_restarts = true}, count)),
      flinches_(create_crowd(wardrobe.flinch.tree, {.playing = 2, .fade_restarts = true}, count)),
      velocities_(count),
      instances_(count) {}

void People::update(std::span<const Walker> walkers, float dt) {
  // Seen from above, x is a quarter turn anticlockwise from z. A taller person covers more ground with the same clip.
  for (std::size_t i = 0; i < walkers.size(); ++i)
    velocities_[i] = {walkers[i].velocity_z / walkers[i].size, walkers[i].velocity_x / walkers[i].size};
  must(legs_.set(must(legs_.tree().find_parameter("right")), cb::Strided<const float>(velocities_, &cb::Vec2::x)));
  must(legs_.set(must(legs_.tree().find_parameter("ahead")), cb::Strided<const float>(velocities_, &cb::Vec2::y)));
  must(legs_.update_parallel(dt));
  update_gesture(waves_, walkers, &Walker::waves, dt);
  update_gesture(flinches_, walkers, &Walker::flinches, dt);

  const cb::CrowdFrame frame = legs_.frame();
  for (std::size_t i = 0; i < walkers.size(); ++i) {
    const Walker& walker = walkers[i];
    const bool has_moved = frame.facing.x[i] != 0 || frame.facing.y[i] != 0;
    instances_[i] = {.x = walker.x,
                     .z = walker.z,
                     .ahead_x = walker.size * frame.facing.y[i],
                     .ahead_z = walker.size * (has_moved ? frame.facing.x[i] : 1),
                     .hue = walker.hue,
                     .clip_hue = 0.382f * static_cast<float>(heaviest_leaf(frame, i)),
                     .carries_prop = walker.carries_prop ? 1.0f : 0.0f};
  }
}

void People::pose(float eye_x, float eye_z, std::span<float> matrices) {
  constexpr float near_metres = 30;
  constexpr std::uint32_t frames_per_far_pose = 3;
  for (std::vector<std::uint32_t>* list : {&near_, &far_, &carriers_}) list->clear();
  for (std::uint32_t i = 0; i < instances_.size(); ++i) {
    const bool is_near =
        frame_number_ == 0 || std::hypot(instances_[i].x - eye_x, instances_[i].z - eye_z) < near_metres;
    if (!is_near && (i + frame_number_) % frames_per_far_pose != 0) continue;  // A third of them in each frame.
    (is_near ? near_ : far_).push_back(i);
    if (instances_[i].carries_prop != 0) carriers_.push_back(i);
  }
  ++frame_number_;

  const cb::PoseLayer layers[] = {{&wardrobe_.gait_bank, legs_.frame()},
                                  {&wardrobe_.wave.bank, waves_.frame(), wardrobe_.wave.mask},
                                  {&wardrobe_.flinch.bank, flinches_.frame(), wardrobe_.flinch.mask}};
  const std::size_t stride = wardrobe_.matrices_per_person() * sizeof(cb::Affine);
  const cb::CrowdMatrices skins{.floats = matrices, .stride = stride};
  const cb::CrowdMatrices props{.floats = matrices.subspan(12 * wardrobe_.near.output_count()), .stride = stride};
  must(cb::sample_matrices_parallel(layers, wardrobe_.near, near_, skins));
  must(cb::sample_matrices_parallel(layers, wardrobe_.far, far_, skins));
  must(cb::sample_matrices_parallel(layers, wardrobe_.hand, carriers_, props));
}
