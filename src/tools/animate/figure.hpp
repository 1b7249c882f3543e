// A model made ready to walk: a tree's clips baked, and what of its skeleton they move.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "crowdblend/clip_bank.hpp"
#include "src/tools/measure/measure.hpp"

namespace crowdblend::io {

/// One joint's translation, rotation or scale.
struct Channel {
  std::size_t joint = 0;
  Path path = Path::translation;

  std::size_t width() const { return path == Path::rotation ? 4 : 3; }
  /// Where its floats start in a pose of the `joints` layout.
  std::size_t offset() const {
    return joint * pose_components + (path == Path::translation ? 0 : path == Path::rotation ? 3 : 7);
  }
};

/// The floats of that path.
inline std::span<float> floats_of(Transform& transform, Path path) {
  if (path == Path::rotation) return transform.rotation;
  return path == Path::translation ? transform.translation : transform.scale;
}

static_assert(sizeof(Transform) == pose_components * sizeof(float), "a Transform is a joint of the `joints` layout");

struct Figure {
  BlendTree tree;
  ClipBank bank;
  /// Those that differ between any two baked frames, and move something that is seen.
  std::vector<Channel> channels;
  /// A pose that has the value of every other channel.
  std::vector<Transform> still;
  /// The joints by which foot slide is judged.
  std::array<std::size_t, 2> toes{};
  /// Metres for each of the model's units.
  double scale = 1;
  /// The y that the clips walk on, in the model's units.
  double ground = 0;
  /// The y that a toe comes down to in a clip that plays alone.
  double toe_level = 0;
};

/// The y of the lower toe in a pose, or the least in several that follow each other.
double lowest_toe(const Model& model, std::span<const Transform> frames, std::array<std::size_t, 2> toes);

/// `height` is in metres; without it, the model's units are taken as metres. Throws a Failure if a leaf names no clip.
Figure make_figure(const Model& model, const BlendTree& tree, const Feet& feet, std::optional<double> height);

}  // namespace crowdblend::io
