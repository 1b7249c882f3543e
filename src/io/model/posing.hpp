// Sampling a model's clips, and where its joints and vertices then are.
#pragma once

#include <span>
#include <vector>

#include "src/io/model/model.hpp"

namespace crowdblend::io {

/// The map that applies `inner`, then `outer`.
Affine chained(const Affine& outer, const Affine& inner);

/// Not finite if the map is flat.
Affine inverted(const Affine& map);

/// Scales, then rotates, then translates. The rotation is of unit length.
Affine affine_of(const Transform& transform);

/// A Transform for each joint, with unit rotations. A time outside the clip is taken as the nearer end, and what has no
/// track is at rest. The roots carry the model's placement and the clip's shift.
std::vector<Transform> sample_clip(const ModelData& model, const ModelClip& clip, double time);

/// For each joint, the map from its own space to the scene's.
std::vector<Affine> to_scene(std::span<const Joint> joints, std::span<const Transform> pose);

/// Whether `joint` is `top`, or below it.
bool is_within(const ModelData& model, std::size_t joint, std::size_t top);

/// Where the vertex is in the scene, given those maps.
Point place_of(const Vertex& vertex, std::span<const Affine> maps);

/// Where each vertex of the outline is in the scene. Throws a Failure if one is out of all bounds.
std::vector<Point> outline_in(const ModelData& model, std::span<const Transform> pose);

/// The box around some places.
struct Bounds {
  Point low;
  Point high;

  /// `places` is not empty.
  explicit Bounds(std::span<const Point> places);

  double height() const { return high.y - low.y; }
};

}  // namespace crowdblend::io
