// The vocabulary of the reference formulas, and the loops that apply one to a batch.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>

#include "kernels/kernel.hpp"

namespace crowdblend::detail::reference {

inline constexpr double pi = std::numbers::pi;

struct Point {
  Point(double x_value, double y_value) : x(x_value), y(y_value) {}
  Point(Vec2 v) : x(v.x), y(v.y) {}
  double x;
  double y;
};

inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline double length(Point a) { return std::sqrt(dot(a, a)); }
inline bool is_zero(Point a) { return a.x == 0 && a.y == 0; }

/// From a to b, in (-pi, pi]: negative only when a x b is, and 0 if either is zero.
inline double angle(Point a, Point b) {
  if (is_zero(a) || is_zero(b)) return 0;
  const double size = std::atan2(std::abs(cross(a, b)), dot(a, b));
  return cross(a, b) < 0 ? -size : size;
}

/// |input - a|^2 < |input - b|^2, rearranged so that a distant input does not round the difference away. A difference
/// as small as a double's rounding is a tie.
inline bool is_nearer(Point a, Point b, Point input) {
  const Point twice_from_middle = (input - a) - (b - input);
  return dot(a - b, twice_from_middle) > 1e-15 * length(a - b) * length(twice_from_middle);
}

inline bool within(Point p, double limit) { return std::abs(p.x) <= limit && std::abs(p.y) <= limit; }

/// Wrapped or clamped into the axis's range.
inline float in_range(double value, const AxisMap& axis) {
  const double period = double{axis.max} - axis.min;
  if (axis.wrap) value -= period * std::floor((value - axis.min) / period);
  return std::clamp(static_cast<float>(value), axis.min, axis.last);
}

/// A space's geometry.
struct Clips {
  std::span<const Vec2> at;
  std::span<const Triangle> triangles;
  std::span<const Side> sides;
  bool splits_ties = false;
  std::size_t size() const { return at.size(); }
};

/// Divides by the sum; if that is 0, all clips get the same.
inline void normalize(std::span<double> weights) {
  double sum = 0;
  for (const double weight : weights) sum += weight;
  for (double& weight : weights) weight = sum > 0 ? weight / sum : 1 / static_cast<double>(weights.size());
}

/// Which clips are on the ring: those at least `min_radius` out and off the origin, less each that is within 1e-4 rad
/// of an earlier one that is.
inline std::array<bool, max_clips> ring_members(const Clips& clips, double min_radius) {
  std::array<bool, max_clips> member{};
  for (std::size_t i = 0; i < clips.size(); ++i) {
    member[i] = !is_zero(clips.at[i]) && length(clips.at[i]) >= min_radius;
    if (!member[i]) continue;
    for (std::size_t j = 0; j < i; ++j) {
      const bool close = std::abs(cross(clips.at[j], clips.at[i])) < std::tan(1e-4) * dot(clips.at[j], clips.at[i]);
      if (member[j] && close) member[i] = false;
    }
  }
  return member;
}

/// Fills one character's weights, which start at 0, for a valid input.
using Formula = void(const Clips& clips, Point input, std::span<double> weights);

/// Evaluates character `i`, and returns whether its input was valid.
inline bool apply_formula(Formula* formula, const Clips& clips, Batch batch, std::size_t i, Planes<float> out) {
  const Point input(batch.x[i], batch.y[i]);
  const bool valid = within(input, max_input);
  std::array<double, max_clips> storage;
  const std::span weights(storage.data(), clips.size());
  std::fill(weights.begin(), weights.end(), 0.0);
  formula(clips, valid ? input : Point(0, 0), weights);
  for (std::size_t clip = 0; clip < clips.size(); ++clip) out[clip][i] = static_cast<float>(weights[clip]) + 0.0f;
  return valid;
}

template <Formula F>
std::size_t with_layout(const void* tables, Batch batch, Planes<float> weights) {
  const auto& layout = *static_cast<const Layout*>(tables);
  std::size_t invalid = 0;
  for (std::size_t i = 0; i < batch.count; ++i) {
    if (!apply_formula(F, {layout.positions, layout.triangles, layout.sides, layout.splits_ties}, batch, i, weights))
      ++invalid;
  }
  return invalid;
}

inline void first_clip_alone(const Clips&, Point, std::span<double> weights) { weights[0] = 1; }

template <Formula F>
std::size_t with_own_positions(PositionPlanes planes, Batch batch, Planes<float> weights) {
  std::array<Vec2, max_clips> storage;
  const std::span positions(storage.data(), planes.clip_count);
  std::size_t invalid = 0;
  for (std::size_t i = 0; i < batch.count; ++i) {
    for (std::size_t clip = 0; clip < positions.size(); ++clip)
      positions[clip] = {planes.x[clip][i], planes.y[clip][i]};
    const bool usable =
        std::all_of(positions.begin(), positions.end(), [](Vec2 p) { return within(p, max_coordinate); });
    const bool valid = apply_formula(usable ? F : first_clip_alone, {positions, {}, {}}, batch, i, weights);
    if (!valid || !usable) ++invalid;
  }
  return invalid;
}

}  // namespace crowdblend::detail::reference
