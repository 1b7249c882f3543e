// Plane geometry in double, and the tolerances of the algorithms' definitions. Only +, -, *, / and sqrt are used, which
// give the same bits on every machine.
#pragma once

#include <cmath>

#include "crowdblend/description.hpp"
#include "kernels/tables/exact.hpp"

namespace crowdblend::detail {

/// Points at most this far apart are in one place. As a float it is just under 1e-4, so "at most" is "under 1e-4".
inline constexpr float near_distance = 1e-4f;

/// Radians. Of clips whose directions are closer than this, only the first is on a ring.
inline constexpr double min_clip_angle = 1e-4;

struct Point {
  Point() = default;
  Point(double x_value, double y_value) : x(x_value), y(y_value) {}
  Point(Vec2 v) : x(v.x), y(v.y) {}
  double x = 0;
  double y = 0;
};

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator/(Point a, double divisor) { return {a.x / divisor, a.y / divisor}; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
/// Its sign is exact for vectors of floats.
inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline double length(Point a) { return square_root(dot(a, a)); }

/// a * b + c, bit for bit as a kernel with fused multiply-add finds it, or as one without does.
float kernel_mul_add(float a, float b, float c, bool fused);

/// From a to b, in (-pi, pi]; 0 if either is zero.
double signed_angle(Point a, Point b);

/// The indices of the positions that no earlier one equals.
std::vector<std::uint32_t> first_in_each_place(std::span<const Vec2> positions);

}  // namespace crowdblend::detail
