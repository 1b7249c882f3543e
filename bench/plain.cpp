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

}  // namespace crowdblend::bench
