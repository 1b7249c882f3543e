#include "src/pose/checked.hpp"

#include <cassert>
#include <cstdio>
#include <limits>

#include "kernels/float_mode.hpp"
#include "src/batch/checks.hpp"

namespace crowdblend::detail {
namespace {

bool is_pose(const ConstPoseView& pose, std::size_t joints) {
  return pose.columns() == pose_components && pose.size() == joints && (pose.data() != nullptr || joints == 0);
}

/// Why is_pose() is false.
CallError pose_error(const char* name, const ConstPoseView& pose, std::size_t joints) {
  if (pose.columns() != pose_components) {
    return call_error(ErrorCode::size_mismatch, "%s has %zu columns but a pose needs 10", name, pose.columns());
  }
  if (pose.size() != joints) {
    return call_error(ErrorCode::size_mismatch, "%s has %zu joints but out has %zu", name, pose.size(), joints);
  }
  return call_error(ErrorCode::invalid_argument, "%s is a null pointer", name);
}

CallError pose_error(std::size_t index, const ConstPoseView& pose, std::size_t joints) {
  char name[32];
  std::snprintf(name, sizeof name, "poses[%zu]", index);
  return pose_error(name, pose, joints);
}

bool is_output(const PoseView& out) {
  ViewCheck check(out.size(), "out");
  check.output("out", out, pose_components);
  return !check.failed();
}

/// Why is_output() is false, in terms of joints.
CallError output_error(const PoseView& out) {
  if (!is_pose(out, out.size())) return pose_error("out", out, out.size());
  return call_error(ErrorCode::invalid_argument,
                    "out overlaps itself, with joints %td and components %td bytes apart; strides are in bytes",
                    out.stride(), out.column_stride());
}

PoseIn bytes_of(const ConstPoseView& pose) {
  return {reinterpret_cast<const char*>(pose.data()), pose.stride(), pose.column_stride()};
}

PoseOut bytes_of(const PoseView& pose) {
  return {reinterpret_cast<char*>(pose.data()), pose.stride(), pose.column_stride()};
}

template <class T>
Strided<const T> row_of(const Matrix<const T>& view, std::size_t character) {
  return {offset_by(view.data(), character, view.stride()), view.columns(), view.column_stride()};
}

/// Blends `poses[pose_of(i)]` by `weights[i]`. There are at most `Capacity` weights.
template <std::size_t Capacity, class PoseOf>
CallResult<> blend_chosen(const PoseKernels& kernels, std::span<const ConstPoseView> poses,
                          Strided<const float> weights, const PoseOf& pose_of, const PoseView& out) {
  if (!is_output(out)) return output_error(out);
  WeightedPose terms[Capacity];
  std::size_t count = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const float weight = value_at(weights, i);
    if (!is_pose_weight(weight)) {
      return call_error(ErrorCode::invalid_argument, "weight %zu is %g; it must be finite and not negative", i, weight);
    }
    if (weight < std::numeric_limits<float>::min()) continue;
    const std::size_t index = pose_of(i);
    if (index >= poses.size()) {
      return call_error(ErrorCode::invalid_argument, "slot %zu holds clip %zu but there are %zu poses", i, index,
                        poses.size());
    }
    if (!is_pose(poses[index], out.size())) return pose_error(index, poses[index], out.size());
    terms[count++] = {bytes_of(poses[index]), weight};
  }
  if (count == 0) return call_error(ErrorCode::invalid_argument, "no pose has any weight");
  normalize_weights(std::span(terms, count));
  kernels.blend({terms, count}, out.size(), bytes_of(out));
  return Done{};
}

}  // namespace

Result<Done> check_joint_count(std::size_t joints) {
  if (joints >= 1 && joints <= max_joints) return Done{};
  return call_error(joints == 0 ? ErrorCode::invalid_argument : ErrorCode::limit_exceeded,
                    "there are %zu joints; there must be 1 to %zu", joints, max_joints);
}

CallResult<> checked_blend(const PoseKernels& kernels, std::span<const ConstPoseView> poses,
                           Strided<const float> weights, const PoseView& out) noexcept {
  assert(FloatMode::is_active());
  if (poses.size() > max_clips) {
    return call_error(ErrorCode::limit_exceeded, "there are %zu poses; the most is %zu", poses.size(), max_clips);
  }
  if (weights.size() != poses.size()) {
    return call_error(ErrorCode::size_mismatch, "there are %zu weights for %zu poses", weights.size(), poses.size());
  }
  if (weights.data() == nullptr && !poses.empty()) {
    return call_error(ErrorCode::invalid_argument, "weights is a null pointer");
  }
  const auto own_index = [](std::size_t i) { return i; };
  return blend_chosen<max_clips>(kernels, poses, weights, own_index, out);
}

CallResult<> checked_active_blend(const PoseKernels& kernels, std::span<const ConstPoseView> poses,
                                  const Matrix<const std::uint32_t>& clips, const Matrix<const float>& weights,
                                  std::size_t character, const PoseView& out) noexcept {
  assert(FloatMode::is_active());
  ViewCheck check(clips.size(), "clips");
  check.slots("clips", clips.columns());
  check.input("clips", clips, clips.columns());
  check.input("weights", weights, clips.columns());
  if (check.failed()) return check.error();
  if (character >= clips.size()) {
    return call_error(ErrorCode::invalid_argument, "character is %zu but clips has %zu characters", character,
                      clips.size());
  }
  const auto clip_in = [row = row_of(clips, character)](std::size_t slot) { return value_at(row, slot); };
  return blend_chosen<max_active_clips>(kernels, poses, row_of(weights, character), clip_in, out);
}

CallResult<> checked_interpolation(const PoseKernels& kernels, const ConstPoseView& from, const ConstPoseView& to,
                                   float t, const PoseView& out) noexcept {
  assert(FloatMode::is_active());
  if (!(t >= 0 && t <= 1)) return call_error(ErrorCode::invalid_argument, "t is %.9g; it must be in [0, 1]", t);
  if (!is_output(out)) return output_error(out);
  if (!is_pose(from, out.size())) return pose_error("from", from, out.size());
  if (!is_pose(to, out.size())) return pose_error("to", to, out.size());
  kernels.interpolate(bytes_of(from), bytes_of(to), t, out.size(), bytes_of(out));
  return Done{};
}

}  // namespace crowdblend::detail
