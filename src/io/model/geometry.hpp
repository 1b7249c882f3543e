// Points, and the maps between the spaces of joints.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>

namespace crowdblend::io {

/// A place, a step or a velocity.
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

/// There is at least one.
inline Point mean_of(std::span<const Point> points) {
  return std::accumulate(points.begin(), points.end(), Point{}) * (1 / static_cast<double>(points.size()));
}

/// From +Z toward +X.
inline Point turned_about_y(Point a, double radians) {
  return {std::cos(radians) * a.x + std::sin(radians) * a.z, a.y, std::cos(radians) * a.z - std::sin(radians) * a.x};
}

inline Point point_of(const std::array<float, 3>& a) { return {a[0], a[1], a[2]}; }
inline std::array<float, 3> floats_of(Point a) {
  return {static_cast<float>(a.x), static_cast<float>(a.y), static_cast<float>(a.z)};
}

/// Of quaternions: the rotation `b`, and then `a`.
inline std::array<float, 4> product(const std::array<float, 4>& a, const std::array<float, 4>& b) {
  return {a[3] * b[0] + a[0] * b[3] + a[1] * b[2] - a[2] * b[1], a[3] * b[1] - a[0] * b[2] + a[1] * b[3] + a[2] * b[0],
          a[3] * b[2] + a[0] * b[1] - a[1] * b[0] + a[2] * b[3], a[3] * b[3] - a[0] * b[0] - a[1] * b[1] - a[2] * b[2]};
}

/// Relative to the parent. The floats are in the order of a pose's components.
struct Transform {
  std::array<float, 3> translation{0, 0, 0};
  std::array<float, 4> rotation{0, 0, 0, 1};
  std::array<float, 3> scale{1, 1, 1};
};

/// An affine map: three rows, each with the translation last.
using Affine = std::array<std::array<double, 4>, 3>;

inline constexpr Affine identity_map{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

/// Columns 0 to 2 are where the axes go, and 3 is where the origin does.
inline Point column_of(const Affine& map, std::size_t column) {
  return {map[0][column], map[1][column], map[2][column]};
}

inline Point map_step(const Affine& map, Point step) {
  return column_of(map, 0) * step.x + column_of(map, 1) * step.y + column_of(map, 2) * step.z;
}

inline Point map_place(const Affine& map, Point place) { return map_step(map, place) + column_of(map, 3); }

}  // namespace crowdblend::io
