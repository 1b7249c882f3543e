// Seeded skeletons with baked clips, and frames that are filled in by hand. They call no function of libm but the
// square root, so that their results can be pinned.
#pragma once

#include <array>

#include "tests/support/spaces.hpp"

namespace test {

using Joint = std::array<float, cb::pose_components>;
/// One pose, or one frame after another.
using Pose = std::vector<Joint>;

std::span<const float> floats_of(const Pose& frames);

/// A `linear` space with the clips at 0, 1, 2 and so on.
cb::BlendTree tree_of(std::vector<cb::ClipDesc> clips);

struct Slot {
  std::uint32_t clip;
  float weight;
  float time;
};

/// `slots` has `columns` for one character after another. The frame borrows them.
cb::CrowdFrame frame_of(std::span<const Slot> slots, std::size_t columns);

/// Of three clips of 1 s. Any slot may be spare, but each character has one that is not. The weights do not sum to 1.
std::vector<Slot> random_slots(std::size_t characters, std::size_t columns, Random& random);

/// Turned about any axis, scaled evenly by up to a fifth, and moved by up to `reach`.
std::vector<cb::Affine> random_placements(std::size_t characters, float reach, Random& random);

enum class RigShape {
  person,  ///< 1.75 m tall, with chains 12 deep. Joints past the first 23 are fingers.
  chain,   ///< 1.75 m long.
  bush,    ///< Each joint's parent is any earlier one.
  binary,  ///< Each joint has two children, which keeps the most ancestors waiting.
  comb,    ///< A chain with a tooth on each joint. The teeth are listed last.
  forest,  ///< A bush with a new root at every fifth joint.
};

struct RigDesc {
  std::size_t joints = 41;
  RigShape shape = RigShape::person;
  /// Lists the joints in a random order, so that children come before their parents too.
  bool shuffled = false;
  /// The length of a metre: 100 gives centimetres.
  float unit = 1;
  /// How many joints have a translation that moves, starting with the root. The others have only exporters' noise.
  std::size_t moving_translations = 4;
  /// How many joints have a scale that is uneven and animated. The others have 1, and the same noise.
  std::size_t moving_scales = 0;
  std::uint64_t seed = 1;
};

/// Three clips of 1 s, with 2, 5 and 31 frames. Each joint has axes of its own, and most swing by up to a radian from
/// their rest, under either sign of the quaternion. Tests may edit the fields before they build from them.
struct Rig {
  explicit Rig(const RigDesc& desc = {});

  /// These throw with the error's message if the build is refused.
  cb::ClipBank bank(const cb::BankOptions& options = {}) const;
  cb::Skeleton skeleton() const;

  std::vector<cb::BakedClip> bakes() const;
  /// The most joints from a root to a tip.
  std::size_t depth() const;
  /// Keeps the last output, and every `step`th before it. The reference kernel's time is outputs times depth, which is
  /// seconds per character for all of a long chain.
  void thin_outputs(std::size_t step);

  float unit;
  std::vector<std::int32_t> parents;
  /// Every joint in order, with its inverse bind matrix.
  std::vector<cb::JointOutput> outputs;
  /// Leaf i plays clip i.
  cb::BlendTree tree;
  std::vector<Pose> clips;
};

}  // namespace test
