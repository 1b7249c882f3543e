// What a ClipBank holds.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "crowdblend/clip_bank.hpp"
#include "kernels/tables/host_memory.hpp"

namespace crowdblend::detail {

/// A rotation's x, y, z and w are the four components from this one on. The translation's come before them.
inline constexpr std::size_t first_rotation = 3;
inline constexpr std::size_t first_scale = 7;

constexpr bool is_rotation(std::size_t component) { return component >= first_rotation && component < first_scale; }

using JointValues = std::array<float, pose_components>;
inline constexpr JointValues identity_joint{0, 0, 0, 0, 0, 0, 1, 1, 1, 1};

/// A bank stores and mixes its joints in groups of this many, padded with identity joints.
inline constexpr std::size_t group_joints = 16;
/// A bit for each joint of a group.
using JointBits = std::uint16_t;

constexpr JointBits joint_bit(std::size_t joint) { return static_cast<JointBits>(1U << joint % group_joints); }
constexpr std::size_t group_count(std::size_t joints) { return (joints + group_joints - 1) / group_joints; }

/// The floats from one plane of an exact frame to the next. Every plane starts on a cache line.
constexpr std::size_t frame_pitch(std::size_t joints) { return group_count(joints) * group_joints; }
constexpr std::size_t frame_floats(std::size_t joints) { return frame_pitch(joints) * pose_components; }

/// So that a frame's index fits a lane.
inline constexpr std::size_t max_bank_frames = std::size_t{1} << 30;

/// Where one leaf's frames are. From each frame to the next, a joint's rotation stays in one hemisphere.
struct BankLeaf {
  /// In frames from the start of the bank.
  std::size_t first;
  /// One fewer than its frames. A single pose is stored twice, so this is 0 only for an empty clip.
  std::size_t intervals;
  /// 0 for a leaf with no duration.
  double frames_per_second;
};

/// A BankLeaf as four values that a vector kernel looks up at once.
struct LeafRow {
  std::int32_t first;
  /// One fewer than its intervals, and so negative for an empty clip.
  std::int32_t last_interval;
  /// The frames a second, as a float and what that float leaves out.
  float rate;
  float rate_remainder;
};

/// The quickest way to make a float of 16 bits takes them as the high half of a word, which multiplies them by this.
inline constexpr double short_unit = 65536;

/// A component of a joint's translation or scale that moves. In 16 bits, its value is
/// `centre + step * (stored * short_unit)`.
struct Track {
  std::uint16_t joint;
  std::uint16_t component;
  float centre;
  float step;
};

struct Tracks {
  /// In the order of their joints, and of their stored values.
  std::vector<Track> list;
  /// The first track of each group of joints, and then their number.
  std::vector<std::uint32_t> first_of_group;
};

/// The largest magnitude of a 16-bit value. The rest of the range is room for the rounding of a mix of eight clips.
inline constexpr double largest_short = 32750;
/// The 16-bit values of one group's rotations: a plane for each of x, y, z and w.
inline constexpr std::size_t group_shorts = 4 * group_joints;

/// A compact bank's frames, in three parts.
struct CompactFrames {
  /// For each joint, the translation and scale that it has wherever no track says otherwise.
  std::vector<JointValues> constants;

  /// Each frame has the rotations of one group after another, and then `narrow`, padded to a multiple of 16.
  /// A rotation has no set length, but none of its components changes by more than 32767 from one frame to the next.
  HostPlanes<std::int16_t> shorts;
  std::size_t shorts_per_frame = 0;
  Tracks narrow;

  /// Each frame has a value for each of `wide`: the tracks whose range is too wide for 16 bits.
  HostVector<float> floats;
  Tracks wide;
};

struct Bank {
  std::size_t joints = 0;
  BankOptions options;
  /// As CrowdFrame::tree_signature.
  std::uint64_t tree_signature = 0;
  std::vector<BankLeaf> leaves;
  std::vector<LeafRow> leaf_rows;
  std::size_t frame_count = 0;
  /// For each group, the joints whose scale is not always (1, 1, 1).
  std::vector<JointBits> scaled;
  BankError error;

  /// If the bank is exact, each frame has a plane for each component. Otherwise this is empty.
  HostPlanes<float> exact;
  CompactFrames compact;

  bool is_compact() const { return options.format == BankFormat::compact; }
  const float* exact_frame(std::size_t frame) const { return exact.plane(0) + frame * frame_floats(joints); }
  const std::int16_t* compact_frame(std::size_t frame) const {
    return compact.shorts.plane(0) + frame * compact.shorts_per_frame;
  }
};

}  // namespace crowdblend::detail
