#include "bench/rigs.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "bench/slots.hpp"

namespace crowdblend::bench {
namespace {

using Point = std::array<float, 3>;
using Quaternion = std::array<float, 4>;

constexpr std::size_t rig_frames_a_second = 30;
/// The most that a component of a track at rest is off in a frame.
constexpr float exporter_noise = 1e-6f;
/// The most that a moving track leaves its rest by: in radians, in metres, and as a factor.
constexpr float widest_swing = 0.8f;
constexpr float widest_sway = 0.05f;
constexpr float widest_stretch = 0.15f;

float signed_random(std::mt19937& random) { return 2 * unit_random(random) - 1; }

template <std::size_t Size>
std::array<float, Size> random_direction(std::mt19937& random) {
  std::array<float, Size> direction;
  for (float& value : direction) value = signed_random(random);
  const float length = std::sqrt(std::inner_product(direction.begin(), direction.end(), direction.begin(), 0.0f));
  for (float& value : direction) value /= length;
  return direction;
}

Quaternion composed(const Quaternion& a, const Quaternion& b) {
  return {a[3] * b[0] + a[0] * b[3] + a[1] * b[2] - a[2] * b[1], a[3] * b[1] - a[0] * b[2] + a[1] * b[3] + a[2] * b[0],
          a[3] * b[2] + a[0] * b[1] - a[1] * b[0] + a[2] * b[3], a[3] * b[3] - a[0] * b[0] - a[1] * b[1] - a[2] * b[2]};
}

Quaternion conjugate(const Quaternion& q) { return {-q[0], -q[1], -q[2], q[3]}; }

/// A joint at rest, in model space.
struct Bone {
  std::int32_t parent = -1;
  Point place{};
  Quaternion axes{0, 0, 0, 1};
};

/// `inner` as seen from `outer`.
PlainJoint relative_to(const Bone& outer, const Bone& inner) {
  const Quaternion back = conjugate(outer.axes);
  const Quaternion step{inner.place[0] - outer.place[0], inner.place[1] - outer.place[1],
                        inner.place[2] - outer.place[2], 0};
  const Quaternion t = composed(composed(back, step), outer.axes);
  const Quaternion q = composed(back, inner.axes);
  return {{t[0], t[1], t[2]}, {q[0], q[1], q[2], q[3]}, {1, 1, 1}};
}

/// A person with outstretched arms. Each joint has axes of its own, so no matrix is special.
std::vector<Bone> person(std::size_t fingers, std::mt19937& random) {
  std::vector<Bone> bones;
  const auto chain = [&](std::int32_t parent, std::initializer_list<Point> places) {
    for (const Point& place : places) {
      bones.push_back({parent, place, random_direction<4>(random)});
      parent = static_cast<std::int32_t>(bones.size()) - 1;
    }
    return parent;
  };
  const std::int32_t hips = chain(-1, {{0, 0, 0}, {0, 0.95f, 0}});
  const std::int32_t chest = chain(hips, {{0, 1.08f, 0}, {0, 1.2f, 0}, {0, 1.33f, 0}});
  chain(chest, {{0, 1.5f, 0}, {0, 1.6f, 0}});
  for (const float side : {-1.0f, 1.0f}) {
    const auto arm = [side](float reach, float z = 0) { return Point{side * reach, 1.44f, z}; };
    const std::int32_t hand = chain(chest, {arm(0.03f), arm(0.19f), arm(0.46f), arm(0.72f)});
    for (std::size_t finger = 0; finger < fingers; ++finger) {
      const float z = 0.02f * static_cast<float>(finger) - 0.04f;
      chain(hand, {arm(0.8f, z), arm(0.84f, z), arm(0.87f, z)});
    }
  }
  for (const float x : {-0.09f, 0.09f}) chain(hips, {{x, 0.92f, 0}, {x, 0.52f, 0}, {x, 0.1f, 0}, {x, 0.02f, 0.14f}});
  return bones;
}

/// How one joint moves in one clip. A part that stands still is all zeros.
struct JointMotion {
  PlainJoint rest;
  float phase = 0;
  /// The axis times half the angle.
  Point swing{};
  Point sway{};
  Point stretch{};
};

Point random_reach(float most, std::mt19937& random) {
  Point reach = random_direction<3>(random);
  const float length = most * (0.25f + 0.75f * unit_random(random));
  for (float& value : reach) value *= length;
  return reach;
}

JointMotion random_motion(const RigDesc& desc, const std::vector<Bone>& bones, std::size_t joint,
                          std::mt19937& random) {
  const Bone& bone = bones[joint];
  JointMotion motion{relative_to(bone.parent < 0 ? Bone{} : bones[bone.parent], bone), unit_random(random)};
  if (joint % 8 != 0) motion.swing = random_reach(widest_swing / 2, random);
  if (joint % 2 == 1 && joint / 2 < desc.moving_translations) motion.sway = random_reach(widest_sway, random);
  if (desc.scaled && joint % 3 == 2) motion.stretch = random_reach(widest_stretch, random);
  // Exporters write some tracks as -q.
  if (unit_random(random) < 0.1f) {
    for (float& value : motion.rest.rotation) value = -value;
  }
  return motion;
}

/// Everything repeats once a second.
PlainJoint joint_at(const JointMotion& motion, float time, std::mt19937& random) {
  const float wave = std::sin(2 * std::numbers::pi_v<float> * (time + motion.phase));
  const float noise = exporter_noise * signed_random(random);
  PlainJoint joint = motion.rest;
  Quaternion turn{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    joint.translation[axis] += wave * motion.sway[axis] + noise;
    joint.scale[axis] += wave * motion.stretch[axis] + noise;
    turn[axis] = wave * motion.swing[axis] + noise;
  }
  turn[3] = std::sqrt(1 - turn[0] * turn[0] - turn[1] * turn[1] - turn[2] * turn[2]);
  std::ranges::copy(composed(std::to_array(joint.rotation), turn), joint.rotation);
  return joint;
}

PlainModel generate_rig(const RigDesc& desc) {
  std::mt19937 random(8);
  const std::vector<Bone> bones = person(desc.fingers, random);
  PlainModel rig;
  rig.frames_in_clip = desc.seconds * rig_frames_a_second + 1;
  for (const Bone& bone : bones) {
    rig.parents.push_back(bone.parent);
    rig.inverse_binds.push_back(plain_matrix(relative_to(bone, Bone{})));
  }
  rig.poses.reserve(desc.clips * rig.frames_in_clip * bones.size());
  std::vector<JointMotion> motions(bones.size());
  for (std::size_t clip = 0; clip < desc.clips; ++clip) {
    for (std::size_t joint = 0; joint < bones.size(); ++joint)
      motions[joint] = random_motion(desc, bones, joint, random);
    for (std::size_t frame = 0; frame < rig.frames_in_clip; ++frame) {
      const float time = static_cast<float>(frame) / rig_frames_a_second;
      for (const JointMotion& motion : motions) rig.poses.push_back(joint_at(motion, time, random));
    }
  }
  return rig;
}

}  // namespace

BakedRig bake_rig(const RigDesc& desc, const BlendTree& tree) {
  PlainModel rig = generate_rig(desc);
  const std::size_t joints = rig.parents.size();
  const std::size_t clip_joints = rig.frames_in_clip * joints;
  std::vector<BakedClip> clips;
  for (std::size_t clip = 0; clip < desc.clips; ++clip) {
    const Leaf& leaf = tree.leaves()[clip];
    rig.frames_a_second.push_back(static_cast<float>(rig.frames_in_clip - 1) / leaf.duration);
    if (!clips.empty() && clips.back().name == leaf.name) continue;
    clips.push_back({leaf.name, {rig.poses[clip * clip_joints].translation, clip_joints * pose_components}});
  }
  for (const Leaf& leaf : tree.leaves().subspan(desc.clips)) clips.push_back({leaf.name});
  const ClipBank exact = must(ClipBank::build(tree, joints, clips, {BankFormat::exact, desc.layering}));
  const ClipBank compact = must(ClipBank::build(tree, joints, clips, {BankFormat::compact, desc.layering}));
  return {std::move(rig), exact, compact};
}

std::vector<std::uint32_t> innermost_joints(const PlainModel& rig, std::size_t count) {
  std::vector<std::pair<int, std::uint32_t>> by_depth;
  for (const std::int32_t parent : rig.parents) {
    by_depth.emplace_back(parent < 0 ? 0 : by_depth[parent].first + 1, static_cast<std::uint32_t>(by_depth.size()));
  }
  std::ranges::sort(by_depth);
  std::vector<std::uint32_t> joints(count);
  for (std::size_t i = 0; i < count; ++i) joints[i] = by_depth[i].second;
  std::ranges::sort(joints);
  return joints;
}

Skeleton skinning_skeleton(const PlainModel& rig, const std::vector<std::uint32_t>& joints) {
  std::vector<JointOutput> outputs;
  outputs.reserve(joints.size());
  for (const std::uint32_t joint : joints) outputs.push_back({joint, rig.inverse_binds[joint]});
  return must(Skeleton::build(rig.parents, outputs));
}

std::vector<float> upper_body(const Skeleton& skeleton) {
  constexpr std::size_t spine = 2;  // After the root and the hips, in person().
  return must(skeleton.mask_from(spine, 2));
}

std::span<float> shared_palettes(std::size_t matrices, std::size_t first, std::size_t count) {
  constexpr std::size_t most_matrices = 53;
  constexpr std::size_t matrix_floats = std::tuple_size_v<Affine>;
  static WeightBuffer memory(1, most_skinned * most_matrices * matrix_floats);
  return {memory.view().data() + first * matrices * matrix_floats, count * matrices * matrix_floats};
}

double palette_error(std::span<const PoseLayer> layers, const Skeleton& skeleton, std::span<float> found,
                     const std::function<void()>& skin) {
  std::vector<float> expected(found.size());
  must(sample_matrices(layers, skeleton, {expected}, reference_options()));
  std::ranges::fill(found, NAN);
  skin();
  return largest_difference(found, expected);
}

}  // namespace crowdblend::bench
