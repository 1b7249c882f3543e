#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

void nearest_formula(const Clips& clips, Point input, std::span<double> weights) {
  std::size_t best = 0;
  for (std::size_t i = 1; i < clips.size(); ++i) {
    if (is_nearer(clips.at[i], clips.at[best], input)) best = i;
  }
  weights[best] = 1;
}

}  // namespace

const AlgorithmKernels nearest{.dense = with_layout<nearest_formula>};

}  // namespace crowdblend::detail::reference
