#include "kernels/reference/bracket.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

void linear_formula(const Clips& clips, Point input, std::span<double> weights) {
  const Bracket bracket(clips, &Vec2::x, input.x);
  for (std::size_t i = 0; i < clips.size(); ++i) {
    weights[i] = bracket.weight_of(clips.at[i].x);
    for (std::size_t earlier = 0; earlier < i && weights[i] > 0; ++earlier) {
      if (clips.at[earlier].x == clips.at[i].x) weights[i] = 0;
    }
  }
}

}  // namespace

const AlgorithmKernels linear{.dense = with_layout<linear_formula>};

}  // namespace crowdblend::detail::reference
