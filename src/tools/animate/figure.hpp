// A model made ready to walk: a tree's clips baked, and what of its skeleton they move.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "src/io/baking/loaded_model.hpp"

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

struct Figure {
  BlendTree tree;
  ClipBank bank;
  /// Those that differ between any two baked frames, and move something that is seen.
  std::vector<Channel> channels{};
  /// A pose that has the value of every other channel.
  std::vector<Transform> still{};
  Soles soles{};
  /// Metres for each of the model's units.
  double scale = 1;
  /// Metres for each unit of the tree's positions and velocities.
  double unit = 1;
};

/// Throws a Failure if the tree cannot be baked.
Figure make_figure(const Model& model, const BlendTree& tree, double scale, double unit);

/// Where each vertex of the two soles is, in metres from the model's origin.
using SolePlaces = std::array<std::vector<Point>, 2>;

SolePlaces sole_places(const ModelData& model, const Figure& figure, std::span<const Transform> pose);

}  // namespace crowdblend::io
