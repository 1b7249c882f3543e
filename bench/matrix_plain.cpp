#include "bench/matrix_plain.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace crowdblend::bench {
namespace {

/// The two frames round a clip's time, and the weight of each.
struct FramePair {
  const PlainJoint* early;
  const PlainJoint* late;
  float early_weight;
  float late_weight;
};

FramePair find_frames(const PlainModel& rig, std::size_t clip, float time, float weight) {
  const float place = time * rig.frames_a_second[clip];
  const int before = std::min(static_cast<int>(place), static_cast<int>(rig.frames_in_clip) - 2);
  const float share = place - static_cast<float>(before);
  const std::size_t joints = rig.parents.size();
  const PlainJoint* early = &rig.poses[(clip * rig.frames_in_clip + static_cast<std::size_t>(before)) * joints];
  return {early, early + joints, weight * (1 - share), weight * share};
}

inline PlainJoint weighted_joint(const FramePair& pair, std::size_t joint) {
  const PlainJoint& early = pair.early[joint];
  const PlainJoint& late = pair.late[joint];
  const auto mix = [&](float a, float b) { return pair.early_weight * a + pair.late_weight * b; };
  return {{mix(early.translation[0], late.translation[0]), mix(early.translation[1], late.translation[1]),
           mix(early.translation[2], late.translation[2])},
          {mix(early.rotation[0], late.rotation[0]), mix(early.rotation[1], late.rotation[1]),
           mix(early.rotation[2], late.rotation[2]), mix(early.rotation[3], late.rotation[3])},
          {mix(early.scale[0], late.scale[0]), mix(early.scale[1], late.scale[1]), mix(early.scale[2], late.scale[2])}};
}

inline PlainJoint blended_joint(const FramePair* pairs, std::size_t count, std::size_t joint) {
  const PlainJoint first = weighted_joint(pairs[0], joint);
  PlainJoint sum = first;
  for (std::size_t slot = 1; slot < count; ++slot) {
    const PlainJoint next = weighted_joint(pairs[slot], joint);
    const float* q = next.rotation;
    const float sign = std::copysign(1.0f, first.rotation[0] * q[0] + first.rotation[1] * q[1] +
                                               first.rotation[2] * q[2] + first.rotation[3] * q[3]);
    sum = {{sum.translation[0] + next.translation[0], sum.translation[1] + next.translation[1],
            sum.translation[2] + next.translation[2]},
           {sum.rotation[0] + sign * q[0], sum.rotation[1] + sign * q[1], sum.rotation[2] + sign * q[2],
            sum.rotation[3] + sign * q[3]},
           {sum.scale[0] + next.scale[0], sum.scale[1] + next.scale[1], sum.scale[2] + next.scale[2]}};
  }
  return sum;
}

inline Affine product(const Affine& outer, const Affine& inner) {
  Affine result;
  for (std::size_t row = 0; row < 12; row += 4) {
    for (std::size_t column = 0; column < 4; ++column) {
      result[row + column] =
          outer[row] * inner[column] + outer[row + 1] * inner[4 + column] + outer[row + 2] * inner[8 + column];
    }
    result[row + 3] += outer[row + 3];
  }
  return result;
}

}  // namespace

Affine plain_matrix(const PlainJoint& joint) {
  const auto [x, y, z, w] = joint.rotation;
  const auto [sx, sy, sz] = joint.scale;
  const auto [tx, ty, tz] = joint.translation;
  const float k = 2 / (x * x + y * y + z * z + w * w);
  // clang-format off
  return {sx * (1 - k * (y * y + z * z)), sy * k * (x * y - z * w),       sz * k * (x * z + y * w),       tx,
          sx * k * (x * y + z * w),       sy * (1 - k * (x * x + z * z)), sz * k * (y * z - x * w),       ty,
          sx * k * (x * z - y * w),       sy * k * (y * z + x * w),       sz * (1 - k * (x * x + y * y)), tz};
  // clang-format on
}

// Flattened, so that the baseline pays for no call.
[[gnu::flatten]] void plain_palettes(const PlainModel& rig, const std::vector<std::uint32_t>& joints,
                                     const CrowdFrame& frame, float* out) {
  const std::size_t slots = frame.active_clips.columns();
  std::vector<Affine> model(rig.parents.size());
  for (std::size_t i = 0; i < frame.active_clips.size(); ++i) {
    FramePair pairs[max_active_clips]{};
    std::size_t playing = 0;
    for (; playing < slots && frame.active_weights(playing, i) > 0; ++playing) {
      pairs[playing] = find_frames(rig, frame.active_clips(playing, i), frame.active_times(playing, i),
                                   frame.active_weights(playing, i));
    }
    for (const std::uint32_t joint : joints) model[joint] = plain_matrix(blended_joint(pairs, playing, joint));
    for (const std::uint32_t joint : joints) {
      if (rig.parents[joint] >= 0) model[joint] = product(model[rig.parents[joint]], model[joint]);
      const Affine skinning = product(model[joint], rig.inverse_binds[joint]);
      std::memcpy(out, skinning.data(), sizeof skinning);
      out += skinning.size();
    }
  }
}

}  // namespace crowdblend::bench
