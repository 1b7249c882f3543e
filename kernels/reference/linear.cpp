#include "kernels/reference/bracket.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

void linear_formula(const Clips& clips, Point input, std::span<double> weights) {
  const Bracket bracket(clips, &Vec2::x, input.x);
  for (std::size_t i = 0; i < clips.size(); ++i) {
    weights[i] = bracket.weight_of(clips.at[i].x);
    if (weights[i] == 0) continue;
    const bool last_plays = clips.splits_ties && input.x >= clips.at[i].x;
    for (std::size_t other = 0; other < clips.size(); ++other) {
      if (clips.at[other].x == clips.at[i].x && (last_plays ? other > i : other < i)) weights[i] = 0;
    }
  }
}

}  // namespace

const AlgorithmKernels linear{.dense = with_layout<linear_formula>};

}  // namespace crowdblend::detail::reference
