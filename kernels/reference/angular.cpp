#include <optional>

#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

constexpr double idle_radius = 1e-4;

/// In [0, 2 pi].
double anticlockwise(Point from, Point to) {
  const double turn = angle(from, to);
  return turn < 0 ? turn + 2 * pi : turn;
}

std::optional<std::size_t> find_idle(const Clips& clips) {
  for (std::size_t i = 0; i < clips.size(); ++i) {
    if (length(clips.at[i]) < idle_radius) return i;
  }
  return std::nullopt;
}

std::size_t least_radius(const Clips& clips) {
  const auto shorter = [](Vec2 a, Vec2 b) { return dot(a, a) < dot(b, b); };
  return static_cast<std::size_t>(std::min_element(clips.at.begin(), clips.at.end(), shorter) - clips.at.begin());
}

void angular_formula(const Clips& clips, Point input, std::span<double> weights) {
  const std::optional<std::size_t> idle = find_idle(clips);
  const auto on_ring = ring_members(clips, idle_radius);
  std::size_t right = 0;
  std::size_t left = 0;
  double least = INFINITY;
  double greatest = -1;
  for (std::size_t i = 0; i < clips.size(); ++i) {
    if (!on_ring[i]) continue;
    const double turn = anticlockwise(clips.at[i], input);
    if (turn < least) {
      least = turn;
      right = i;
    }
    if (turn > greatest) {
      greatest = turn;
      left = i;
    }
  }
  if (greatest < 0 || length(input) < idle_radius) {
    weights[idle.value_or(least_radius(clips))] = 1;
    return;
  }

  const double a = left == right ? 1 : std::min(1.0, least / anticlockwise(clips.at[right], clips.at[left]));
  const double radius = a * length(clips.at[left]) + (1 - a) * length(clips.at[right]);
  const double t = idle ? std::min(1.0, length(input) / radius) : 1;
  weights[left] += a * t;
  weights[right] += (1 - a) * t;
  if (idle) weights[*idle] = 1 - t;
}

}  // namespace

const AlgorithmKernels angular{.dense = with_layout<angular_formula>};
const OwnPositionKernel angular_own_positions{.dense = with_own_positions<angular_formula>};

}  // namespace crowdblend::detail::reference
