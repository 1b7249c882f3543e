// What one clip does: its velocity, its steps and its posture.
#pragma once

#include <array>
#include <vector>

#include "src/tools/measure/loop.hpp"
#include "src/tools/measure/measure.hpp"

namespace crowdblend::io::measuring {

/// Lengths are in statures.
struct Study {
  MeasuredClip measured;
  /// When each foot leaves the ground, as rising fractions of the duration. Played backwards, these are footfalls.
  std::array<std::vector<float>, 2> liftoffs;
  Seam seam = Seam::closed;
  /// The furthest that a toe gets from its mean place, and the mean of that over all joints.
  double foot_motion = 0;
  double motion = 0;
  /// The head's mean height as a share of its height at rest, and how far it is from above the feet.
  double uprightness = 0;
  double lean = 0;
  /// The least height in the scene of each toe.
  std::array<double, 2> lowest{};
  /// The speed, in statures a second.
  double pace = 0;
  /// How much the velocities of the two planted feet differ, as a share of the speed.
  double disagreement = 0;
  /// The mean place of each joint that has flesh, from the ground under the head.
  std::vector<Point> posture;

  double speed() const { return std::hypot(measured.velocity.x, measured.velocity.y); }
  /// Radians to the right of ahead.
  double heading() const { return std::atan2(measured.velocity.x, measured.velocity.y); }
  bool moves() const { return measured.evidence != Evidence::none; }
  std::size_t strides() const { return measured.footfalls[0].size(); }
};

Study study_clip(const Model& model, const Body& body, const Feet& feet, std::size_t clip);

}  // namespace crowdblend::io::measuring
