// The kernels that blend poses. They take any layout and any number of joints, and the output may be an input.
#pragma once

#include <cstring>
#include <span>

#include "kernels/kernel.hpp"
#include "kernels/tables/bank.hpp"

namespace crowdblend::detail {

/// A blended rotation whose squared length is not strictly between these becomes the identity.
inline constexpr float least_squared_rotation = 1e-30f;
inline constexpr float most_squared_rotation = 1e30f;

/// A checked pose. Unlike a Matrix, it costs nothing to declare an array of them. Strides are in bytes.
template <class Byte>
struct PoseBytes {
  Byte* data;
  std::ptrdiff_t joint_stride;
  std::ptrdiff_t component_stride;

  Byte* at(std::size_t component, std::size_t joint) const {
    return data + static_cast<std::ptrdiff_t>(joint) * joint_stride +
           static_cast<std::ptrdiff_t>(component) * component_stride;
  }
  float read(std::size_t component, std::size_t joint) const {
    float value = 0;
    std::memcpy(&value, at(component, joint), sizeof value);
    return value;
  }
  void write(std::size_t component, std::size_t joint, float value) const {
    std::memcpy(at(component, joint), &value, sizeof value);
  }
};

using PoseIn = PoseBytes<const char>;
using PoseOut = PoseBytes<char>;

struct WeightedPose {
  PoseIn pose;
  float weight;
};

/// A clip at one time: `share` of the way from a frame of an exact bank to the next, which follows it in memory.
struct FramePair {
  const float* frames;
  float share;
  float weight;
};

constexpr std::size_t written_joints(PoseLayout layout, std::size_t joints) {
  return layout == PoseLayout::fours ? (joints + 3) / 4 * 4 : joints;
}

/// Where a value lies in a pose of `joints` joints, in floats.
constexpr std::size_t place_in(PoseLayout layout, std::size_t joints, std::size_t component, std::size_t joint) {
  if (layout == PoseLayout::planes) return component * joints + joint;
  if (layout == PoseLayout::joints) return joint * pose_components + component;
  return (joint / 4 * pose_components + component) * 4 + joint % 4;
}

struct PoseKernels {
  /// There is at least one pose, and the weights sum to 1. The first pose chooses the hemisphere.
  void (*blend)(std::span<const WeightedPose> poses, std::size_t joints, const PoseOut& out);
  /// `t` is in [0, 1].
  void (*interpolate)(const PoseIn& from, const PoseIn& to, float t, std::size_t joints, const PoseOut& out);
  /// Blends as `blend` does, straight from a bank's frames.
  void (*sample)(std::span<const FramePair> clips, std::size_t joints, PoseLayout layout, float* out);
};

namespace reference {
extern const PoseKernels poses;
}

namespace highway {
extern const PerTarget<PoseKernels> poses;
}

}  // namespace crowdblend::detail
