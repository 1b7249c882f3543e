// Poses for the tests to blend, and ways to read them.
#pragma once

#include <array>
#include <cmath>
#include <limits>

#include "tests/crowd/fixtures.hpp"
#include "tests/support/guarded.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/rigs.hpp"

namespace pose_test {

using test::check_refused;
using test::floats_of;
using test::frame_of;
using test::Guarded;
using test::Joint;
using test::must;
using test::Pose;
using test::random_slots;
using test::Rig;
using test::RigShape;
using test::Slot;
using test::tree_of;

inline constexpr float not_a_number = std::numeric_limits<float>::quiet_NaN();
inline constexpr float infinity = std::numeric_limits<float>::infinity();
inline constexpr cb::PoseLayout pose_layouts[] = {cb::PoseLayout::planes, cb::PoseLayout::joints,
                                                  cb::PoseLayout::fours};

/// Each makes a character invalid if it is its only slot, in a bank of three leaves.
inline std::vector<Slot> bad_slots() {
  return {{0, 0, 0}, {0, -1, 0},           {0, not_a_number, 0}, {0, infinity, 0},
          {3, 1, 0}, {0, 1, not_a_number}, {0, 1, infinity},     {0, 1e-40f, 0}};
}

inline cb::PoseView view(Pose& pose) {
  return cb::PoseView::rows(reinterpret_cast<float*>(pose.data()), 10, pose.size());
}

/// Turned by `angle` radians about (2, 3, 6) / 7.
inline Joint turned(double angle, float offset = 0, float scale = 1) {
  const auto part = [&](double axis) { return static_cast<float>(std::sin(angle / 2) * axis / 7); };
  const auto w = static_cast<float>(std::cos(angle / 2));
  return {offset, -offset, offset / 2, part(2), part(3), part(6), w, scale, scale / 2, scale / 4};
}

inline Joint negated(Joint joint) {
  for (std::size_t c = 3; c < 7; ++c) joint[c] = -joint[c];
  return joint;
}

inline Pose random_pose(std::size_t joints, test::Random& random) {
  Pose pose(joints);
  for (Joint& joint : pose) {
    for (float& value : joint) value = random.between(-1, 1);
    const float length = std::hypot(std::hypot(joint[3], joint[4]), std::hypot(joint[5], joint[6]));
    for (std::size_t c = 3; c < 7; ++c) joint[c] /= length;
  }
  return pose;
}

/// The largest difference, or infinity if one is NaN.
inline double distance(const Pose& a, const Pose& b) {
  double largest = 0;
  for (std::size_t j = 0; j < a.size(); ++j) {
    for (std::size_t c = 0; c < 10; ++c) {
      const double difference = std::abs(a[j][c] - b.at(j)[c]);
      largest = std::isnan(difference) ? infinity : std::max(largest, difference);
    }
  }
  return largest;
}

inline Pose pose_of(const cb::ClipBank& bank, const std::vector<Slot>& slots, cb::Kernel kernel) {
  Pose pose(bank.joint_count());
  const std::span floats(reinterpret_cast<float*>(pose.data()), pose.size() * cb::pose_components);
  REQUIRE(must(cb::sample_poses(bank, frame_of(slots, slots.size()), {floats}, {kernel})).invalid_inputs == 0);
  return pose;
}

/// With the spare joints of the last four.
inline Pose unpacked(const float* floats, cb::PoseLayout layout, std::size_t joints) {
  const std::size_t width = layout == cb::PoseLayout::planes ? joints : layout == cb::PoseLayout::fours ? 4 : 1;
  Pose pose((joints + width - 1) / width * width);
  for (std::size_t first = 0; first < pose.size(); first += width) {
    for (std::size_t c = 0; c < cb::pose_components; ++c) {
      for (std::size_t j = first; j < first + width; ++j) pose[j][c] = *floats++;
    }
  }
  return pose;
}

inline cb::Kernel any_kernel() {
  const cb::Kernel kernel = GENERATE(from_range(cb::kernels().begin(), cb::kernels().end()));
  UNSCOPED_INFO(kernel.name());
  return kernel;
}

}  // namespace pose_test
