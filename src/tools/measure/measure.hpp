// From a model's clips to a blend space: how fast each covers ground, and when its feet come down.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "crowdblend/description.hpp"
#include "src/io/model/model.hpp"

namespace crowdblend::io {

/// Indices into Model::joints.
struct Foot {
  /// The joints that come down to the ground, parents first. Not empty.
  std::vector<std::size_t> joints;
  /// The one of them that the foot rolls over: the ball of the foot, or the ankle of a rig without one.
  std::size_t toe = 0;
};

/// The left foot, then the right.
using Feet = std::array<Foot, 2>;

/// The feet, by how the joints move in the model's clips. `names` is empty, or a joint of the left foot and one of the
/// right. Throws a Failure.
Feet find_feet(const Model& model, const std::vector<std::string>& names = {});

/// What a velocity was read from. A clip with `none` stays where it is.
enum class Evidence { none, root, feet };

struct MeasuredClip {
  /// An index into Model::clips.
  std::size_t clip = 0;
  /// Seconds for one loop. It exceeds ModelClip::duration by a frame where the last key is not the first again.
  float duration = 0;
  /// Scene units a second: x to the model's right (the scene's -X), and y ahead (+Z).
  Vec2 velocity;
  Evidence evidence = Evidence::none;
  /// When the left foot and the right come down, as rising fractions of the duration.
  std::array<std::vector<float>, 2> footfalls;
  /// The least and greatest speed at which the space plays it alone.
  std::array<float, 2> range{};
};

struct LeftOut {
  /// An index into Model::clips.
  std::size_t clip = 0;
  /// A few words, shared by clips that were left out for one reason.
  std::string reason;
};

struct MeasureOptions {
  /// The clips to use. Empty chooses an idle and the gaits.
  std::vector<std::string> clips{};
  /// As for find_feet.
  std::vector<std::string> feet{};
};

struct Measurement {
  Feet feet;
  std::vector<MeasuredClip> clips;
  /// Empty if the clips were named.
  std::vector<LeftOut> left_out;
  /// What the user should know about the space, a sentence each.
  std::vector<std::string> notes;
  /// Its leaves are named as the model's clips, and may repeat one. The root's two parameters are the velocity to the
  /// right and ahead, in scene units a second.
  BlendSpaceDesc space;
};

/// Throws a Failure.
Measurement measure_model(const Model& model, const MeasureOptions& options = {});

/// As sample_clip at each of the times, less the steady travel over the ground of the root or the hips. Where the last
/// key is not the first again, the frame after it leads back to the first.
std::vector<std::vector<Transform>> sample_in_place(const Model& model, const ModelClip& clip,
                                                    const std::vector<double>& times);

}  // namespace crowdblend::io
