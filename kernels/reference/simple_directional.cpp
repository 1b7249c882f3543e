#include <optional>

#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

void simple_directional_formula(const Clips& clips, Point input, std::span<double> weights) {
  const auto on_ring = ring_members(clips, 0);
  std::optional<std::size_t> a;
  std::optional<std::size_t> b;
  std::optional<std::size_t> centre;
  for (std::size_t i = 0; i < clips.size(); ++i) {
    if (is_zero(clips.at[i])) centre = i;
    if (!on_ring[i]) continue;
    std::optional<std::size_t>& side = cross(clips.at[i], input) > 0 ? a : b;
    if (!side || std::abs(angle(clips.at[i], input)) < std::abs(angle(clips.at[*side], input))) side = i;
  }

  double left = 1;
  if (const double d = a && b ? cross(clips.at[*a], clips.at[*b]) : 0; d > 0) {
    const double on_a = cross(input, clips.at[*b]) / d;
    const double on_b = cross(clips.at[*a], input) / d;
    weights[*a] = on_a / std::max(1.0, on_a + on_b);
    weights[*b] = on_b / std::max(1.0, on_a + on_b);
    left = std::max(0.0, 1 - (on_a + on_b));
  }
  if (centre) {
    weights[*centre] = left;
  } else {
    for (double& weight : weights) weight += left / static_cast<double>(clips.size());
  }
}

}  // namespace

const AlgorithmKernels simple_directional{.dense = with_layout<simple_directional_formula>};

}  // namespace crowdblend::detail::reference
