// What a rig's poses and matrices should be, in double and straight from the manual's formulas.
#pragma once

#include <algorithm>
#include <optional>

#include "tests/pose/poses.hpp"

namespace pose_test {

using TrueJoint = std::array<double, cb::pose_components>;
using TruePose = std::vector<TrueJoint>;
/// Three rows of four.
using TrueMatrix = std::array<double, 12>;

inline constexpr cb::BankFormat bank_formats[] = {cb::BankFormat::exact, cb::BankFormat::compact};

/// The promise for any element of a person's matrices, in metres.
inline double promised_error(cb::BankFormat format) { return format == cb::BankFormat::exact ? 5e-5 : 2e-3; }

inline double rotation_dot(const TrueJoint& a, const TrueJoint& b) {
  return a[3] * b[3] + a[4] * b[4] + a[5] * b[5] + a[6] * b[6];
}

/// With its rotation normalised. One of length 0 is the identity.
template <class Values>
TrueJoint true_joint(const Values& values) {
  TrueJoint joint;
  std::copy(values.begin(), values.end(), joint.begin());
  if (rotation_dot(joint, joint) == 0) joint[6] = 1;
  const double length = std::sqrt(rotation_dot(joint, joint));
  for (std::size_t c = 3; c < 7; ++c) joint[c] /= length;
  return joint;
}

inline TruePose true_pose(const Pose& pose) {
  TruePose result(pose.size());
  std::transform(pose.begin(), pose.end(), result.begin(), true_joint<Joint>);
  return result;
}

/// Adds `weight` of `joint` to `sum`, with its rotation in the hemisphere of `pivot`'s.
inline void add_share(TrueJoint& sum, const TrueJoint& joint, double weight, const TrueJoint& pivot) {
  const double side = rotation_dot(joint, pivot) < 0 ? -1 : 1;
  for (std::size_t c = 0; c < cb::pose_components; ++c) sum[c] += weight * (c >= 3 && c < 7 ? side : 1) * joint[c];
}

/// On the straight line between the two frames around the slot's time. The rotation is not normalised.
inline TrueJoint between_keys(const Rig& rig, const Slot& slot, std::size_t joint) {
  const std::size_t joints = rig.parents.size();
  const Pose& clip = rig.clips[slot.clip];
  const std::size_t last = clip.size() / joints - 1;
  const double place =
      std::clamp(double{slot.time} / rig.tree.leaves()[slot.clip].duration, 0.0, 1.0) * static_cast<double>(last);
  const auto frame = static_cast<std::size_t>(place);
  const double fraction = place - static_cast<double>(frame);
  const TrueJoint before = true_joint(clip[frame * joints + joint]);
  TrueJoint sum{};
  add_share(sum, before, 1 - fraction, before);
  add_share(sum, true_joint(clip[std::min(frame + 1, last) * joints + joint]), fraction, before);
  return sum;
}

/// Of one character's slots.
inline TruePose true_pose(const Rig& rig, std::span<const Slot> slots) {
  double total = 0;
  for (const Slot& slot : slots) total += slot.weight;
  const Slot& heaviest =
      *std::max_element(slots.begin(), slots.end(), [](const Slot& a, const Slot& b) { return a.weight < b.weight; });
  TruePose pose(rig.parents.size());
  for (std::size_t joint = 0; joint < pose.size(); ++joint) {
    const TrueJoint pivot = between_keys(rig, heaviest, joint);
    TrueJoint sum{};
    for (const Slot& slot : slots) {
      if (slot.weight > 0) add_share(sum, between_keys(rig, slot, joint), slot.weight / total, pivot);
    }
    pose[joint] = true_joint(sum);
  }
  return pose;
}

template <class Left, class Right>
TrueMatrix times(const Left& a, const Right& b) {
  TrueMatrix product{0, 0, 0, a[3], 0, 0, 0, a[7], 0, 0, 0, a[11]};
  for (std::size_t at = 0; at < 12; ++at) {
    for (std::size_t k = 0; k < 3; ++k) product[at] += double{a[at / 4 * 4 + k]} * b[4 * k + at % 4];
  }
  return product;
}

/// Translation * rotation * scale, with the rotation as (w² - v·v) I + 2 v vᵀ + 2 w [v]×.
inline TrueMatrix local_matrix(const TrueJoint& joint) {
  const double* v = &joint[3];
  const double w = joint[6];
  const double cross[3][3] = {{0, -v[2], v[1]}, {v[2], 0, -v[0]}, {-v[1], v[0], 0}};
  TrueMatrix matrix{};
  for (std::size_t row = 0; row < 3; ++row) {
    for (std::size_t column = 0; column < 3; ++column) {
      const double diagonal = row == column ? w * w - v[0] * v[0] - v[1] * v[1] - v[2] * v[2] : 0;
      matrix[4 * row + column] = (diagonal + 2 * v[row] * v[column] + 2 * w * cross[row][column]) * joint[7 + column];
    }
    matrix[4 * row + 3] = joint[row];
  }
  return matrix;
}

/// One character's outputs. The default placement is the identity.
inline std::vector<TrueMatrix> true_matrices(const Rig& rig, const TruePose& pose,
                                             const cb::Affine& placement = cb::JointOutput().offset) {
  std::vector<std::optional<TrueMatrix>> world(pose.size());
  std::vector<TrueMatrix> outputs;
  for (const cb::JointOutput& output : rig.outputs) {
    std::vector<std::int32_t> unknown;
    auto above = static_cast<std::int32_t>(output.joint);
    for (; above >= 0 && !world[above]; above = rig.parents[above]) unknown.push_back(above);
    TrueMatrix matrix = above < 0 ? times(placement, cb::JointOutput().offset) : world[above].value_or(TrueMatrix{});
    for (; !unknown.empty(); unknown.pop_back()) {
      matrix = times(matrix, local_matrix(pose[unknown.back()]));
      world[unknown.back()] = matrix;
    }
    outputs.push_back(times(matrix, output.offset));
  }
  return outputs;
}

inline std::size_t floats_in(cb::MatrixLayout layout) { return layout == cb::MatrixLayout::rows_3x4 ? 12 : 16; }

/// The largest difference in any element of one character's matrices, with translations in metres. Infinite if an
/// element is NaN, or a last row is not exactly 0, 0, 0, 1.
inline double matrix_error(const float* found, cb::MatrixLayout layout, const std::vector<TrueMatrix>& expected,
                           double unit) {
  const bool as_rows = layout == cb::MatrixLayout::rows_3x4;
  double largest = 0;
  for (const TrueMatrix& matrix : expected) {
    const double* wanted = matrix.data();
    for (std::size_t at = 0; at < 12; ++at) {
      const double error = std::abs(found[as_rows ? at : at % 4 * 4 + at / 4] - wanted[at]) / (at % 4 == 3 ? unit : 1);
      if (!(error <= largest)) largest = std::isnan(error) ? infinity : error;
    }
    if (!as_rows && !(found[3] == 0 && found[7] == 0 && found[11] == 0 && found[15] == 1)) return infinity;
    found += floats_in(layout);
  }
  return largest;
}

/// A rig's characters with the slots that they play, and what should come of them.
struct Scene {
  Scene(Rig from, std::vector<Slot> playing, std::size_t slot_count)
      : rig(std::move(from)), slots(std::move(playing)), columns(slot_count) {}

  /// With random slots.
  Scene(Rig from, std::size_t characters, std::size_t slot_count) : rig(std::move(from)), columns(slot_count) {
    test::Random random(rig.parents.size() + columns);
    slots = random_slots(characters, columns, random);
  }

  std::size_t size() const { return slots.size() / columns; }
  /// Of all characters' matrices, packed.
  std::size_t floats(cb::MatrixLayout layout = {}) const { return size() * rig.outputs.size() * floats_in(layout); }
  cb::CrowdFrame frame() const { return frame_of(slots, columns); }
  std::array<cb::PoseLayer, 1> layers(const cb::ClipBank& bank) const { return {{{&bank, frame()}}}; }
  TruePose pose(std::size_t character) const {
    return true_pose(rig, std::span(slots).subspan(character * columns, columns));
  }

  std::vector<std::vector<TrueMatrix>> matrices() const {
    std::vector<std::vector<TrueMatrix>> all(size());
    for (std::size_t i = 0; i < size(); ++i)
      all[i] = placements.empty() ? true_matrices(rig, pose(i)) : true_matrices(rig, pose(i), placements[i]);
    return all;
  }

  Rig rig;
  std::vector<Slot> slots;
  std::size_t columns;
  std::vector<cb::Affine> placements;
};

/// Of all characters in `out`.
inline double matrix_error(const cb::CrowdMatrices& out, const std::vector<std::vector<TrueMatrix>>& expected,
                           double unit) {
  const std::size_t stride = out.stride != 0 ? out.stride / sizeof(float) : expected[0].size() * floats_in(out.layout);
  double largest = 0;
  for (std::size_t i = 0; i < expected.size(); ++i)
    largest = std::max(largest, matrix_error(&out.floats[i * stride], out.layout, expected[i], unit));
  return largest;
}

/// Holds sample_matrices() to the formulas in both formats and on every kernel, within `slack` times the promise.
inline void check_scene(const Scene& scene, double slack = 1) {
  const auto expected = scene.matrices();
  const cb::Skeleton skeleton = scene.rig.skeleton();
  for (const cb::BankFormat format : bank_formats) {
    const cb::ClipBank bank = scene.rig.bank({format});
    for (const cb::Kernel& kernel : cb::kernels()) {
      CAPTURE(format, kernel.name());
      std::vector<float> floats(scene.floats(), not_a_number);
      const cb::CrowdMatrices out{.floats = floats, .placements = scene.placements};
      CHECK(must(cb::sample_matrices(scene.layers(bank), skeleton, out, {kernel})).invalid_inputs == 0);
      CHECK(matrix_error(out, expected, scene.rig.unit) <= slack * promised_error(format));
    }
  }
}

}  // namespace pose_test
