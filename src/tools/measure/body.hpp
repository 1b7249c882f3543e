// A model's joints as points in the scene, and the sizes that the measuring goes by.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "src/io/model/posing.hpp"

namespace crowdblend::io::measuring {

/// A place, a step or a velocity, on the scene's axes.
struct Point {
  double x = 0;
  double y = 0;
  double z = 0;
};

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Point operator*(Point a, double factor) { return {a.x * factor, a.y * factor, a.z * factor}; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline double length(Point a) { return std::sqrt(dot(a, a)); }
/// The part along the ground.
inline Point level(Point a) { return {a.x, 0, a.z}; }

/// A step in a joint's own space as a step in the scene, and back. The way back gives 0 if the map is flat.
Point step_to_scene(const Affine& map, Point step);
Point step_from_scene(const Affine& map, Point step);

/// Where each joint is in the scene. Throws a Failure if one is out of all bounds.
std::vector<Point> places_of(const Model& model, std::span<const Affine> maps);
std::vector<Point> places_in(const Model& model, std::span<const Transform> pose);

struct Body {
  explicit Body(const Model& model);

  /// Whether the joint carries most of the body, as the root and the hips do.
  bool is_trunk(std::size_t joint) const { return carried[joint] > 0.5; }

  /// The joints that move flesh, or all if none does. Not empty.
  std::vector<std::size_t> fleshed;
  /// For each joint, the share of `fleshed` that it and its descendants make up.
  std::vector<double> carried;
  std::vector<Affine> rest_maps;
  std::vector<Point> rest;
  /// The highest of `fleshed` at rest.
  std::size_t head = 0;
  /// From the lowest of them to that, and at least half of the height of the mesh. Tolerances are shares of it.
  double stature = 0;
};

}  // namespace crowdblend::io::measuring
