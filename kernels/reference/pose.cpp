// Blending poses one joint at a time, in double.
#include "kernels/pose.hpp"

#include <cmath>

#include "kernels/reference/joint.hpp"

namespace crowdblend::detail::reference {
namespace {

Joint read_joint(const PoseIn& pose, std::size_t joint) {
  Joint values{};
  for (std::size_t c = 0; c < pose_components; ++c) values[c] = pose.read(c, joint);
  return values;
}

double rotation_length(const Joint& joint) { return std::sqrt(rotation_dot(joint, joint)); }

void write_normalized(const Joint& values, const PoseOut& out, std::size_t joint) {
  const Joint unit = normalized(values);
  for (std::size_t c = 0; c < pose_components; ++c) out.write(c, joint, static_cast<float>(unit[c]));
}

void blend(std::span<const WeightedPose> terms, std::size_t joints, const PoseOut& out) {
  for (std::size_t j = 0; j < joints; ++j) {
    const Joint pivot = read_joint(terms[0].pose, j);
    Joint sum{};
    for (const WeightedPose& term : terms) {
      const Joint joint = read_joint(term.pose, j);
      sum = add(sum, joint, term.weight, term.weight * side_of(pivot, joint));
    }
    write_normalized(sum, out, j);
  }
}

double slerp_factor(double share, double angle) {
  return angle == 0 ? share : std::sin(share * angle) / std::sin(angle);
}

void interpolate(const PoseIn& from, const PoseIn& to, float t, std::size_t joints, const PoseOut& out) {
  for (std::size_t j = 0; j < joints; ++j) {
    const Joint a = read_joint(from, j);
    const Joint b = read_joint(to, j);
    const double side = side_of(a, b);
    const double angle = 2 * std::atan2(rotation_length(add(a, b, 0, -side)), rotation_length(add(a, b, 0, side)));
    const Joint start = add({}, a, 1.0 - t, slerp_factor(1.0 - t, angle));
    write_normalized(add(start, b, t, side * slerp_factor(t, angle)), out, j);
  }
}

Joint between_frames(const FramePair& clip, std::size_t joints, std::size_t joint) {
  Joint values{};
  for (std::size_t c = 0; c < pose_components; ++c) {
    const float* value = clip.frames + c * frame_pitch(joints) + joint;
    values[c] = (1.0 - clip.share) * value[0] + double{clip.share} * value[frame_floats(joints)];
  }
  return values;
}

void sample(std::span<const FramePair> clips, std::size_t joints, PoseLayout layout, float* out) {
  for (std::size_t j = 0; j < written_joints(layout, joints); ++j) {
    const Joint pivot = between_frames(clips[0], joints, j);
    Joint sum{};
    for (const FramePair& clip : clips) {
      const Joint joint = between_frames(clip, joints, j);
      sum = add(sum, joint, clip.weight, clip.weight * side_of(pivot, joint));
    }
    sum = normalized(sum);
    for (std::size_t c = 0; c < pose_components; ++c) out[place_in(layout, joints, c, j)] = static_cast<float>(sum[c]);
  }
}

}  // namespace

const PoseKernels poses{blend, interpolate, sample};

}  // namespace crowdblend::detail::reference
