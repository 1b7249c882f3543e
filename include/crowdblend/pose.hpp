// Blending one character's joint poses.
//
// These calls borrow their views, touch no byte outside them, and never allocate, lock or throw. A refused call writes
// nothing. The output may be the very view of an input, but must not overlap one in any other way.
//
// Rotations must be unit quaternions, and q means the same as -q. A blended rotation that has no direction, because
// the inputs were zero or not finite, becomes the identity. Translations and scales are not checked.
//
// Views need no alignment or padding, and one call may mix layouts. Kernels that are reproducible() give the same bits
// for finite poses, in every layout. Two rotations that are half a turn apart, to within rounding, may blend either way
// round, and the `reference` kernel may take the other.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "crowdblend/kernel.hpp"
#include "crowdblend/result.hpp"
#include "crowdblend/views.hpp"

namespace crowdblend {

/// The floats of a joint: translation x, y, z; rotation x, y, z, w; scale x, y, z.
inline constexpr std::size_t pose_components = 10;

/// A column for each of the pose_components; size() is the number of joints, which may be any. `planes` is the fastest
/// layout, and `rows` views an array of joint structs.
using PoseView = Matrix<float>;
using ConstPoseView = Matrix<const float>;

/// Writes the weighted mean of up to 256 poses. Weights are divided by their sum. Each rotation is flipped into the
/// hemisphere of the heaviest pose's (the first, in a tie), and their sum is normalised. A pose whose weight is 0 or
/// denormal is neither checked nor read, so its view may be empty.
///
/// Where three or more rotations of a joint are so far apart that no hemisphere suits them all, the result can jump
/// when another pose becomes the heaviest.
///
/// Fails with `invalid_argument` if a weight is negative or not finite, none is positive, a view is null or `out`
/// overlaps itself; with `size_mismatch` if the views disagree; and with `limit_exceeded` for more than 256 poses.
CallResult<> blend_poses(std::span<const ConstPoseView> poses, Strided<const float> weights, const PoseView& out,
                         const Options& options = {}) noexcept;

/// As blend_poses(), for the active clips of the character at index `character`. `poses` has an entry for each clip or
/// leaf; `clips` and `weights` are those of an ActiveView or a CrowdFrame. Also fails with `invalid_argument` if there
/// are not 1 to 8 slots, the character is not in the views, or a clip with weight has no entry in `poses`.
CallResult<> blend_active_poses(std::span<const ConstPoseView> poses, const Matrix<const std::uint32_t>& clips,
                                const Matrix<const float>& weights, std::size_t character, const PoseView& out,
                                const Options& options = {}) noexcept;

/// Writes the pose at `t` between `from` (0) and `to` (1). Translations and scales move in a straight line, and
/// rotations turn the short way at constant speed (slerp). Both poses are always read. Fails with `invalid_argument`
/// unless `t` is in [0, 1], and for bad views as blend_poses() does.
///
/// For a normalised lerp, give blend_poses() the weights 1 - t and t. To blend the four corners of a grid cell, as for
/// aiming, interpolate twice along one axis and then once along the other.
CallResult<> interpolate_poses(const ConstPoseView& from, const ConstPoseView& to, float t, const PoseView& out,
                               const Options& options = {}) noexcept;

}  // namespace crowdblend
