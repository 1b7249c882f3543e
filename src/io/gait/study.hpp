// What one clip does to the mesh: its velocity, its steps and its posture.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "crowdblend/description.hpp"
#include "src/io/gait/loop.hpp"

namespace crowdblend::io {

/// The vertices of a foot that touch the ground, as indices into the model's outline.
using Sole = std::vector<std::size_t>;

/// The left sole, then the right. Both are empty where no two feet step.
using Soles = std::array<Sole, 2>;

/// What a velocity was read from.
enum class Evidence {
  none,   ///< The clip stays where it is.
  root,   ///< The body's travel.
  feet,   ///< The soles, while they are down.
  swing,  ///< The soles' excursion. They are as low going forward as back, so they do not show which way is ahead.
};

/// Lengths are in the scene's units.
struct Study {
  /// An index into the model's clips.
  std::size_t clip = 0;
  /// Seconds for one loop. It exceeds ModelClip::duration by a frame where the seam is open.
  float duration = 0;
  Seam seam = Seam::closed;
  /// Units a second: x toward the scene's -X and y toward its +Z, which are right and ahead once the model is turned.
  Vec2 velocity;
  Evidence evidence = Evidence::none;
  Soles soles;
  /// When each foot comes down, and when it leaves the ground, as rising fractions of the duration.
  std::array<std::vector<float>, 2> footfalls;
  std::array<std::vector<float>, 2> liftoffs;
  /// The mean place of each vertex of the outline.
  std::vector<Point> posture;
  /// The y that it stands on, and the mean height of its top above that.
  double ground = 0;
  double height = 0;
  /// The mean over the vertices of how far each gets from its mean place, and the most for one near the ground.
  double motion = 0;
  double foot_motion = 0;

  double speed() const { return std::hypot(velocity.x, velocity.y); }
  /// Radians to the right of ahead.
  double heading() const { return std::atan2(velocity.x, velocity.y); }
  bool moves() const { return evidence != Evidence::none; }
  std::size_t strides() const { return footfalls[0].size(); }
};

/// `feet` is empty, or a joint of the left foot and one of the right, below which the soles are then sought. Throws a
/// Failure as ClipLoop does, and for a speed that is out of all bounds.
Study study_clip(const ModelData& model, std::size_t clip, std::span<const std::size_t> feet = {});

}  // namespace crowdblend::io
