// A hierarchy of joints, and the matrices of a whole crowd in one call.
//
// The calls borrow their views, touch no byte outside them, and never allocate, lock or throw. Whatever the
// skeleton, they take under 48 KiB of stack, or under 96 KiB with more than one layer. A refused call writes nothing.
// The output must not overlap an input.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "crowdblend/clip_bank.hpp"

namespace crowdblend {
namespace detail {
struct Hierarchy;
}  // namespace detail

/// A matrix that multiplies column vectors: three rows of four, with the translation last in each.
/// To make one from a glTF matrix m, set element 4 * row + column to m[4 * column + row].
using Affine = std::array<float, 12>;

/// The most matrices for one character.
inline constexpr std::size_t max_outputs = 65536;

/// One matrix for each character: the joint's own, in model space, times `offset`.
struct JointOutput {
  /// Below the number of joints, or refused. Several outputs may name one joint.
  std::uint32_t joint = 0;
  /// An inverse bind matrix gives a skinning matrix, and a grip gives a socket. Finite, or refused.
  Affine offset{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};
};

/// The joints' parents, and which matrices are wanted of them. It never changes. Copies are cheap and share their
/// tables; any number of threads may use one at once.
///
/// A joint's local matrix is translation * rotation * scale, and its matrix in model space is its parent's times that,
/// as in glTF. Only the outputs' joints and their ancestors are computed.
class Skeleton {
 public:
  /// `parents` has an entry for each joint of a pose, in any order. -1 marks a root, and there may be several. Fails
  /// with `limit_exceeded` past max_joints or max_outputs, and with `invalid_argument` for no joints, no outputs, a
  /// cycle of parents, a parent or an output that is no joint, or an offset that is not finite. The error names the
  /// joint.
  [[nodiscard]] static Result<Skeleton> build(std::span<const std::int32_t> parents,
                                              std::span<const JointOutput> outputs);

  // Declared so that a move copies, and no Skeleton is ever empty.
  Skeleton(const Skeleton&) = default;
  Skeleton& operator=(const Skeleton&) = default;

  std::size_t joint_count() const noexcept;
  /// The matrices of one character.
  std::size_t output_count() const noexcept;

  /// A PoseLayer::mask that is 1 for `joint` and all below it, and 0 elsewhere. It rises evenly over the first
  /// `feather` levels: with 2, `joint` gets 1/3 and its children 2/3. Fails with `invalid_argument` if there is no such
  /// joint.
  [[nodiscard]] Result<std::vector<float>> mask_from(std::size_t joint, std::size_t feather = 0) const;

 private:
  friend struct detail::Access;
  explicit Skeleton(std::shared_ptr<const detail::Hierarchy> hierarchy) noexcept : inside_(std::move(hierarchy)) {}

  std::shared_ptr<const detail::Hierarchy> inside_;
};

/// How the floats of one matrix lie.
enum class MatrixLayout {
  rows_3x4,     ///< 12 floats, as in an Affine.
  columns_4x4,  ///< 16 floats, one column after another, as in glTF and OpenGL. The last row is 0, 0, 0, 1.
};

/// The caller's memory for the matrices of each character, in the order of their indices. A character's own are packed,
/// in the order of the skeleton's outputs.
struct CrowdMatrices {
  std::span<float> floats{};
  MatrixLayout layout = MatrixLayout::rows_3x4;
  /// Bytes from one character's matrices to the next's: a multiple of 4, and at least their size. 0 packs them.
  std::size_t stride = 0;
  /// For each character, a matrix above its roots, which takes the outputs to world space. If this is empty they are in
  /// model space.
  Strided<const Affine> placements{};
};

/// Samples and blends each character's layers as sample_poses() does, and writes the skeleton's outputs. A character
/// that sample_poses() would count as invalid, or whose placement is not finite, is counted and keeps the matrices that
/// it had.
///
/// Fails as sample_poses() does for layers, a view, a layout or a stride, and with `size_mismatch` if the banks and the
/// skeleton differ in their number of joints.
[[nodiscard]] CallResult<Report> sample_matrices(std::span<const PoseLayer> layers, const Skeleton& skeleton,
                                                 const CrowdMatrices& out, const Options& options = {}) noexcept;

/// The same for the characters at these indices alone, in any order. Each one's matrices go to its own place in `out`,
/// and the others are not touched. Also fails with `invalid_argument` if an index is not in the frame.
[[nodiscard]] CallResult<Report> sample_matrices(std::span<const PoseLayer> layers, const Skeleton& skeleton,
                                                 std::span<const std::uint32_t> characters, const CrowdMatrices& out,
                                                 const Options& options = {}) noexcept;

/// The same bits, split over Options::pool.
[[nodiscard]] CallResult<Report> sample_matrices_parallel(std::span<const PoseLayer> layers, const Skeleton& skeleton,
                                                          const CrowdMatrices& out,
                                                          const Options& options = {}) noexcept;

/// No index may be listed twice, since two threads could then write one matrix at once.
[[nodiscard]] CallResult<Report> sample_matrices_parallel(std::span<const PoseLayer> layers, const Skeleton& skeleton,
                                                          std::span<const std::uint32_t> characters,
                                                          const CrowdMatrices& out,
                                                          const Options& options = {}) noexcept;

/// Writes the skeleton's outputs for the host's own poses, such as those of sample_poses() after inverse kinematics.
/// There is a character for each whole pose in `poses`. Rotations are normalised here, and one of length 0 is the
/// identity. A character with a value that is not finite, in its pose or its placement, is counted and keeps the
/// matrices that it had.
///
/// Fails with `size_mismatch` if `poses` ends within a pose or `out` is too short, and otherwise as sample_matrices()
/// does for a view, a layout or a stride.
[[nodiscard]] CallResult<Report> poses_to_matrices(const ConstCrowdPoses& poses, const Skeleton& skeleton,
                                                   const CrowdMatrices& out, const Options& options = {}) noexcept;

// The forms for chosen characters and for threads, as above.

[[nodiscard]] CallResult<Report> poses_to_matrices(const ConstCrowdPoses& poses, const Skeleton& skeleton,
                                                   std::span<const std::uint32_t> characters, const CrowdMatrices& out,
                                                   const Options& options = {}) noexcept;

[[nodiscard]] CallResult<Report> poses_to_matrices_parallel(const ConstCrowdPoses& poses, const Skeleton& skeleton,
                                                            const CrowdMatrices& out,
                                                            const Options& options = {}) noexcept;

[[nodiscard]] CallResult<Report> poses_to_matrices_parallel(const ConstCrowdPoses& poses, const Skeleton& skeleton,
                                                            std::span<const std::uint32_t> characters,
                                                            const CrowdMatrices& out,
                                                            const Options& options = {}) noexcept;

}  // namespace crowdblend
