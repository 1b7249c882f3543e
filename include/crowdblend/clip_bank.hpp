// Clips baked to evenly spaced poses, and the poses of a whole crowd in one call.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <memory_resource>
#include <span>
#include <string>

#include "crowdblend/blend_tree.hpp"
#include "crowdblend/crowd.hpp"
#include "crowdblend/pose.hpp"

namespace crowdblend {
namespace detail {
struct Bank;
}  // namespace detail

/// The most joints in the poses of a bank.
inline constexpr std::size_t max_joints = 4096;
/// The most layers in one call, with the base.
inline constexpr std::size_t max_layers = 8;

struct BakedClip {
  /// The name of the leaves that play it.
  std::string name{};
  /// One or more poses, each with pose_components floats for one joint after another. They are evenly spaced: the first
  /// is at time 0 and the last at the leaf's duration, so a loop ends with its first pose again. Values are finite and
  /// within ±1e30, and a rotation's length is within a tenth of 1, or refused. In a bank with a Layering there may be
  /// none: the clip is then empty, and its share of the weight lets the layers below show. It must still be listed,
  /// so that a clip that was forgotten is an error.
  std::span<const float> frames{};
  /// Whether this is the bake for the leaves of that name that are mirrored.
  bool mirrored = false;
  /// For Layering::add, the one pose from which the frames' differences are taken. If this is empty, it is the first
  /// frame, as in Unity and ozz-animation. The skeleton's rest pose is rarely right, since the whole difference between
  /// a T-pose and standing would be added too. A scale of 0 in it is refused, as is a difference beyond ±1e30. Other
  /// banks do not read it.
  std::span<const float> reference{};
};

/// How the floats of one character's pose lie.
enum class PoseLayout {
  /// For each component, a value for every joint.
  planes,
  /// For each joint, its pose_components.
  joints,
  /// For each four joints, four values of each component, as in ozz-animation's SoaTransform. Spare joints in the last
  /// four are the identity, to within rounding.
  fours,
};

/// How a bank stores its frames.
enum class BankFormat {
  /// Every float as it was given, with rotations normalised: 40 bytes for each joint of each frame.
  exact,
  /// Rotations in 16 bits, and of translations and scales only those that move: about a quarter of the size for a
  /// person, and faster to sample.
  ///
  /// A rotation takes 8 bytes per frame. Exporters add noise to translations and scales, so each of their components
  /// takes the first of these forms that keeps it within a tolerance over all the clips: a constant, 16 bits spread
  /// over its own range, or a float.
  ///
  /// A translation's tolerance is 2e-4 of a long bone, or about 0.03 mm for a person. That length is the upper quartile
  /// of the joints' distances from their parents, so it follows the rig's units. For a joint whose own scale is below
  /// 1, such as a root that shrinks centimetres to metres, the tolerance is smaller by that factor. A scale's tolerance
  /// is 2e-5 of the size in its range that is nearest to 1.
  ///
  /// Errors add up along a chain of joints. For a person 1.75 m tall, in metres, each element of a matrix is within
  /// 2e-3, or 3e-3 with layers, against 5e-5 with exact banks. The exception is a joint that blends two rotations which
  /// are half a turn apart, to within rounding: the two formats may go different ways round.
  compact,
};

/// What a bank's poses do to those of the layers below. docs/layers.md has the formulas, in which each nlerp goes the
/// short way round.
///
/// An added rotation multiplies on the right, so it turns the joint about its own axes, as in ozz-animation: a base of
/// 90 degrees about Y and a difference of 90 about X give (0.5, 0.5, -0.5, 0.5). Unreal and Bevy multiply on the other
/// side, and Godot takes its differences from the rest pose. Differences blend as poses do.
enum class Layering {
  none,     ///< It is a base, with no layer below.
  replace,  ///< They take their place.
  add,      ///< Their differences from a reference pose are added.
};

struct BankOptions {
  BankFormat format = BankFormat::exact;
  Layering layering = Layering::none;
  /// Where the frames are stored; null means operator new. It must outlive the bank and all its copies. Each block is
  /// allocated once, at its final size, and aligned to at most 64 bytes. What it throws passes through build().
  /// The tables for each joint and leaf come from operator new, as does an exact copy of the frames while a compact
  /// bank is built.
  std::pmr::memory_resource* memory = nullptr;
};

/// The most that a joint of a stored frame differs from the one that was given.
struct BankError {
  /// An angle, in radians.
  float rotation = 0;
  /// Of one component, in the clips' units.
  float translation = 0;
  /// Of one component.
  float scale = 0;
};

/// The poses of the clips that one tree plays. It never changes. Copies are cheap and share their poses; any number of
/// threads may use one at once.
class ClipBank {
 public:
  /// Copies the clips that the tree's leaves name, each once. Fails with `not_found` if a leaf has no clip,
  /// `limit_exceeded` past max_joints or 2^30 frames, and `invalid_argument` for no joints, a leaf with no name, a clip
  /// that is listed twice or bad frames. The error names the clip, the frame and the joint.
  [[nodiscard]] static Result<ClipBank> build(const BlendTree& tree, std::size_t joints,
                                              std::span<const BakedClip> clips);
  /// Also fails with `invalid_argument` for an option that is no enumerator, or a bad reference.
  [[nodiscard]] static Result<ClipBank> build(const BlendTree& tree, std::size_t joints,
                                              std::span<const BakedClip> clips, const BankOptions& options);

  // Declared so that a move copies, and no ClipBank is ever empty.
  ClipBank(const ClipBank&) = default;
  ClipBank& operator=(const ClipBank&) = default;

  std::size_t joint_count() const noexcept;
  /// The floats of one character's pose.
  std::size_t pose_size(PoseLayout layout) const noexcept;
  /// The bytes that it has allocated. Joints are rounded up to a multiple of 16.
  std::size_t memory_use() const noexcept;
  /// What the format lost. All 0 for an exact bank.
  BankError largest_error() const noexcept;

 private:
  friend struct detail::Access;
  explicit ClipBank(std::shared_ptr<const detail::Bank> bank) noexcept : inside_(std::move(bank)) {}

  std::shared_ptr<const detail::Bank> inside_;
};

/// The clips that a crowd plays, and where their poses are.
struct PoseLayer {
  const ClipBank* bank = nullptr;
  /// Only its three active views and its `tree_signature` are read, so a host without a Crowd can fill one in.
  CrowdFrame frame{};
  /// How much of the layer each joint takes, in [0, 1]. Empty is all 1. The first layer is the base, where it must be
  /// empty.
  std::span<const float> mask{};
  /// How much of it each character takes, likewise.
  Strided<const float> weights{};
};

/// The caller's memory for a pose for each character of a frame, in the order of their indices.
struct CrowdPoses {
  std::span<float> floats{};
  PoseLayout layout = PoseLayout::joints;
  /// Bytes from one character's pose to the next: a multiple of 4, and at least a pose. 0 packs them.
  std::size_t stride = 0;
};

/// The same, to be read.
struct ConstCrowdPoses {
  std::span<const float> floats{};
  PoseLayout layout = PoseLayout::joints;
  std::size_t stride = 0;
};

/// Samples each character's active clips at their times, and blends them by their weights as blend_poses() does. Of
/// the frame, which must be of the bank's tree, it reads the three active views alone. It never allocates, locks or
/// throws.
///
/// A time outside its clip is taken as the nearer end. A character is counted as invalid, and keeps the pose that it
/// had, if none of its clips has weight, a weight is negative or not finite, or a clip with weight is not a leaf or has
/// a time that is not finite.
///
/// Fails, and writes nothing, with `size_mismatch` if the views disagree or `out` is too short, and with
/// `invalid_argument` if the bank has a Layering, there are not 1 to 8 slots, a view is null, or the layout or the
/// stride is not valid.
CallResult<Report> sample_poses(const ClipBank& bank, const CrowdFrame& frame, const CrowdPoses& out,
                                const Options& options = {}) noexcept;

/// The same for the characters at these indices alone, in any order. Each pose goes to its character's own place in
/// `out`, and the others are not touched. Also fails with `invalid_argument` if an index is not in the frame.
CallResult<Report> sample_poses(const ClipBank& bank, const CrowdFrame& frame,
                                std::span<const std::uint32_t> characters, const CrowdPoses& out,
                                const Options& options = {}) noexcept;

/// The same bits, split over Options::pool.
CallResult<Report> sample_poses_parallel(const ClipBank& bank, const CrowdFrame& frame, const CrowdPoses& out,
                                         const Options& options = {}) noexcept;

/// No index may be listed twice, since two threads could then write one pose at once.
CallResult<Report> sample_poses_parallel(const ClipBank& bank, const CrowdFrame& frame,
                                         std::span<const std::uint32_t> characters, const CrowdPoses& out,
                                         const Options& options = {}) noexcept;

/// The poses of a base with the further layers laid over it, in order. It takes under 48 KiB of stack for one layer
/// and under 96 KiB for more. A character is also counted as invalid, and keeps its pose, if its weight in a layer is
/// not in [0, 1]. Where that weight is 0, its slots in that layer are not read.
///
/// Fails with `limit_exceeded` past max_layers, and with `size_mismatch` if the layers differ in their characters or
/// joints, or a mask or weights have the wrong length. Fails with `invalid_argument` if there is no layer, a bank is
/// null, a frame is of another tree than its bank, a mask is outside [0, 1], the base has a mask, weights or a bank
/// with a Layering, or another layer has a bank without one. The error names the layer.
[[nodiscard]] CallResult<Report> sample_poses(std::span<const PoseLayer> layers, const CrowdPoses& out,
                                              const Options& options = {}) noexcept;

// The forms for chosen characters and for threads, as above.

[[nodiscard]] CallResult<Report> sample_poses(std::span<const PoseLayer> layers,
                                              std::span<const std::uint32_t> characters, const CrowdPoses& out,
                                              const Options& options = {}) noexcept;

[[nodiscard]] CallResult<Report> sample_poses_parallel(std::span<const PoseLayer> layers, const CrowdPoses& out,
                                                       const Options& options = {}) noexcept;

[[nodiscard]] CallResult<Report> sample_poses_parallel(std::span<const PoseLayer> layers,
                                                       std::span<const std::uint32_t> characters, const CrowdPoses& out,
                                                       const Options& options = {}) noexcept;

}  // namespace crowdblend
