#include "kernels/reference/bracket.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

void bilinear_formula(const Clips& clips, Point input, std::span<double> weights) {
  const Bracket columns(clips, &Vec2::x, input.x);
  const Bracket rows(clips, &Vec2::y, input.y);
  for (std::size_t i = 0; i < clips.size(); ++i)
    weights[i] = columns.weight_of(clips.at[i].x) * rows.weight_of(clips.at[i].y);
}

}  // namespace

const AlgorithmKernels bilinear{.dense = with_layout<bilinear_formula>};

}  // namespace crowdblend::detail::reference
