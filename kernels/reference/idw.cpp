#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

void idw_formula(const Clips& clips, Point input, std::span<double> weights) {
  const auto squared_distance = [&](std::size_t i) { return dot(input - clips.at[i], input - clips.at[i]); };
  for (std::size_t i = 0; i < clips.size(); ++i) {
    if (squared_distance(i) < 1e-8) {
      weights[i] = 1;
      return;
    }
  }
  for (std::size_t i = 0; i < clips.size(); ++i) weights[i] = 1 / squared_distance(i);
  normalize(weights);
}

}  // namespace

const AlgorithmKernels idw{.dense = with_layout<idw_formula>};
const OwnPositionKernel idw_own_positions{.dense = with_own_positions<idw_formula>};

}  // namespace crowdblend::detail::reference
