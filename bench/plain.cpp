#include "bench/plain.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace crowdblend::bench {
namespace {

constexpr float full_turn = 2 * std::numbers::pi_v<float>;
constexpr float near_squared = 1e-8f;
constexpr std::size_t none = max_clips;

float squared(Vec2 v) { return v.x * v.x + v.y * v.y; }
float dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
float cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }

void clear(const Strided<float>& weights) {
  for (std::size_t clip = 0; clip < weights.size(); ++clip) weights[clip] = 0;
}

std::size_t nearest_to_origin(std::span<const Vec2> clips) {
  return std::min_element(clips.begin(), clips.end(), [](Vec2 a, Vec2 b) { return squared(a) < squared(b); }) -
         clips.begin();
}

struct Neighbour {
  std::size_t clip = none;
  /// Radians from the input's direction.
  float angle = 2 * full_turn;
};

/// Scales weights that add up to `sum` so that they add up to 1.
void normalize(const Strided<float>& weights, float sum) {
  const float scale = sum > 0 ? 1 / sum : 0;
  const float even = sum > 0 ? 0 : 1 / static_cast<float>(weights.size());
  for (std::size_t clip = 0; clip < weights.size(); ++clip) weights[clip] = weights[clip] * scale + even;
}

/// In (-pi, pi], and 0 if either is zero.
float signed_angle(Vec2 from, Vec2 to) {
  if (from == Vec2{} || to == Vec2{}) return 0;
  const float side = cross(from, to);
  const float size = std::atan2(std::abs(side), dot(from, to));
  return side < 0 ? -size : size;
}

/// One clip's weight before normalising.
float polar_influence(std::span<const Vec2> clips, Vec2 clip, Vec2 input, float speed) {
  const float radius = std::sqrt(squared(clip));
  const float turn = signed_angle(clip, input);
  float least = 1 - std::abs(turn) * (2 / full_turn);
  for (const Vec2 other : clips) {
    if (other == clip) continue;
    const float other_radius = std::sqrt(squared(other));
    const float scale = 2 / (radius + other_radius);
    const float u = (other_radius - radius) * scale;
    const float v = (speed - radius) * scale;
    float alpha = signed_angle(clip, other);
    float beta = turn;
    if (radius == 0) {
      alpha = signed_angle(other, input);
    } else if (other_radius == 0) {
      alpha = beta;
    } else if (alpha == 0 || speed == 0) {
      beta = alpha;
    }
    least = std::min(least, 1 - (alpha * beta + u * v) / (alpha * alpha + u * u));
    if (least <= 0) return 0;
  }
  return least;
}

/// The clip coordinates on either side of a value, and the share of the higher. Beyond the ends, both are the end.
struct Interval {
  float low = -INFINITY;
  float high = INFINITY;
  float share = 0;

  float weight_at(float stop) const { return stop == low ? 1 - share : stop == high ? share : 0; }
};

Interval interval_around(std::span<const Vec2> clips, float Vec2::*axis, float value) {
  Interval around;
  for (const Vec2& clip : clips) {
    around.low = std::max(around.low, clip.*axis <= value ? clip.*axis : -INFINITY);
    around.high = std::min(around.high, clip.*axis > value ? clip.*axis : INFINITY);
  }
  if (std::isinf(around.low)) return {around.high, around.high, 0};
  if (std::isinf(around.high)) return {around.low, around.low, 0};
  around.share = (value - around.low) / (around.high - around.low);
  return around;
}

using Triangle = std::array<std::uint32_t, 3>;

void weigh_nearest_edge(std::span<const Vec2> clips, std::span<const Triangle> triangles, Vec2 input,
                        const Strided<float>& weights) {
  float least = INFINITY;
  float share = 0;
  std::array<std::uint32_t, 2> ends{};
  for (const Triangle& corners : triangles) {
    for (std::size_t corner = 0; corner < 3; ++corner) {
      const std::uint32_t from = corners[corner];
      const std::uint32_t to = corners[(corner + 1) % 3];
      const Vec2 edge = clips[to] - clips[from];
      const Vec2 offset = input - clips[from];
      const float along = std::clamp(dot(offset, edge) / squared(edge), 0.0f, 1.0f);
      const float distance = squared(offset - Vec2{along * edge.x, along * edge.y});
      if (distance >= least) continue;
      least = distance;
      share = along;
      ends = {from, to};
    }
  }
  weights[ends[0]] = 1 - share;
  weights[ends[1]] = share;
}

}  // namespace

void plain_angular(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights) {
  clear(weights);
  std::size_t idle = 0;
  while (idle < clips.size() && squared(clips[idle]) >= near_squared) ++idle;
  const bool has_idle = idle < clips.size();
  if (squared(input) < near_squared) {
    weights[has_idle ? idle : nearest_to_origin(clips)] = 1;
    return;
  }

  const float heading = std::atan2(input.y, input.x);
  Neighbour left;
  Neighbour right;
  for (std::size_t clip = 0; clip < clips.size(); ++clip) {
    if (squared(clips[clip]) < near_squared) continue;
    const float turn = std::atan2(clips[clip].y, clips[clip].x) - heading;
    const float anticlockwise = turn > 0 ? turn : turn + full_turn;
    const float clockwise = turn > 0 ? full_turn - turn : -turn;
    if (anticlockwise < left.angle) left = {clip, anticlockwise};
    if (clockwise < right.angle) right = {clip, clockwise};
  }
  if (left.clip == none) {
    weights[idle] = 1;
    return;
  }

  const float share = right.angle / (right.angle + left.angle);
  float moving = 1;
  if (has_idle) {
    const float reach =
        share * std::sqrt(squared(clips[left.clip])) + (1 - share) * std::sqrt(squared(clips[right.clip]));
    moving = std::min(1.0f, std::sqrt(squared(input)) / reach);
    weights[idle] = 1 - moving;
  }
  weights[left.clip] = share * moving;
  weights[right.clip] += (1 - share) * moving;
}

void plain_idw(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights) {
  float sum = 0;
  for (std::size_t clip = 0; clip < clips.size(); ++clip) {
    const float distance = squared({input.x - clips[clip].x, input.y - clips[clip].y});
    if (distance < near_squared) {
      clear(weights);
      weights[clip] = 1;
      return;
    }
    const float inverse = 1 / distance;
    weights[clip] = inverse;
    sum += inverse;
  }
  const float scale = 1 / sum;
  for (std::size_t clip = 0; clip < clips.size(); ++clip) weights[clip] *= scale;
}

void plain_simple_directional(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights) {
  std::size_t centre = none;
  std::array<std::size_t, 2> sides{none, none};
  std::array<float, 2> closeness{-INFINITY, -INFINITY};
  for (std::size_t clip = 0; clip < clips.size(); ++clip) {
    if (clips[clip] == Vec2{}) {
      centre = clip;
      continue;
    }
    const std::size_t side = cross(clips[clip], input) > 0 ? 0 : 1;
    const float along = dot(clips[clip], input) / std::sqrt(squared(clips[clip]));
    if (along <= closeness[side]) continue;
    closeness[side] = along;
    sides[side] = clip;
  }

  clear(weights);
  const auto [a, b] = sides;
  float rest = 1;
  if (const float area = a != none && b != none ? cross(clips[a], clips[b]) : 0; area > 0) {
    const float on_a = cross(input, clips[b]);
    const float on_b = cross(clips[a], input);
    const float scale = 1 / std::max(area, on_a + on_b);
    weights[a] = on_a * scale;
    weights[b] = on_b * scale;
    rest = std::max(0.0f, 1 - (on_a + on_b) * scale);
  }
  if (centre != none) {
    weights[centre] = rest;
    return;
  }
  for (std::size_t clip = 0; clip < clips.size(); ++clip) weights[clip] += rest / static_cast<float>(clips.size());
}

void plain_freeform_cartesian(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights) {
  float sum = 0;
  for (std::size_t clip = 0; clip < clips.size(); ++clip) {
    const Vec2 offset = input - clips[clip];
    float least = 1;
    for (std::size_t other = 0; other < clips.size(); ++other) {
      if (least <= 0) break;
      const Vec2 step = clips[other] - clips[clip];
      if (squared(step) > 0) least = std::min(least, 1 - dot(offset, step) / squared(step));
    }
    weights[clip] = std::max(0.0f, least);
    sum += weights[clip];
  }
  normalize(weights, sum);
}

void plain_freeform_directional(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights) {
  const float speed = std::sqrt(squared(input));
  float sum = 0;
  for (std::size_t clip = 0; clip < clips.size(); ++clip) {
    weights[clip] = polar_influence(clips, clips[clip], input, speed);
    sum += weights[clip];
  }
  normalize(weights, sum);
}

void plain_bilinear(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights) {
  const Interval columns = interval_around(clips, &Vec2::x, input.x);
  const Interval rows = interval_around(clips, &Vec2::y, input.y);
  for (std::size_t clip = 0; clip < clips.size(); ++clip) {
    weights[clip] = columns.weight_at(clips[clip].x) * rows.weight_at(clips[clip].y);
  }
}

/// Needs its thresholds in rising order, as editors keep them.
void plain_linear(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights) {
  clear(weights);
  std::size_t high = 0;
  while (high < clips.size() && clips[high].x <= input.x) ++high;
  if (high == 0 || high == clips.size()) {
    weights[high == 0 ? 0 : high - 1] = 1;
    return;
  }
  const float share = (input.x - clips[high - 1].x) / (clips[high].x - clips[high - 1].x);
  weights[high - 1] = 1 - share;
  weights[high] = share;
}

void plain_nearest(std::span<const Vec2> clips, Vec2 input, const Strided<float>& weights) {
  std::size_t best = 0;
  float least = INFINITY;
  for (std::size_t clip = 0; clip < clips.size(); ++clip) {
    const float distance = squared(input - clips[clip]);
    if (distance >= least) continue;
    least = distance;
    best = clip;
  }
  clear(weights);
  weights[best] = 1;
}

void plain_triangulated(std::span<const Vec2> clips, std::span<const Triangle> triangles, Vec2 input,
                        const Strided<float>& weights) {
  clear(weights);
  for (const auto& [a, b, c] : triangles) {
    const Vec2 to_b = clips[b] - clips[a];
    const Vec2 to_c = clips[c] - clips[a];
    const Vec2 offset = input - clips[a];
    const float scale = 1 / cross(to_b, to_c);
    const float on_b = cross(offset, to_c) * scale;
    const float on_c = cross(to_b, offset) * scale;
    if (on_b < 0 || on_c < 0 || on_b + on_c > 1) continue;
    weights[a] = 1 - (on_b + on_c);
    weights[b] = on_b;
    weights[c] = on_c;
    return;
  }
  weigh_nearest_edge(clips, triangles, input, weights);
}

}  // namespace crowdblend::bench
