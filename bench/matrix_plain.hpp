// From baked frames to a skinning palette, as an engine would write it without SIMD: one character at a time, and one
// joint at a time. It checks no input.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "crowdblend/skeleton.hpp"

namespace crowdblend::bench {

struct PlainJoint {
  float translation[3];
  float rotation[4];
  float scale[3];
};

/// A skeleton and its baked clips, which all have as many frames.
struct PlainModel {
  /// A parent comes before its children.
  std::vector<std::int32_t> parents;
  /// One for each joint.
  std::vector<Affine> inverse_binds;
  std::size_t frames_in_clip = 0;
  /// For each clip.
  std::vector<float> frames_a_second;
  /// Each joint of each frame of each clip. A rotation is in the hemisphere of the frame before.
  std::vector<PlainJoint> poses;
};

/// Scales, then rotates, then translates. The rotation need not be of unit length.
Affine plain_matrix(const PlainJoint& joint);

/// Writes 12 floats for each of `joints`, for each character of the frame. `joints` rise, and include their parents.
/// The first slot chooses the hemisphere. Slots without weight come last, and cost nothing.
void plain_palettes(const PlainModel& rig, const std::vector<std::uint32_t>& joints, const CrowdFrame& frame,
                    float* out);

}  // namespace crowdblend::bench
