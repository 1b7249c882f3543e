#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

void freeform_cartesian_formula(const Clips& clips, Point input, std::span<double> weights) {
  for (std::size_t i = 0; i < clips.size(); ++i) {
    double least = 1;
    for (const Vec2 other : clips.at) {
      const Point step = Point(other) - clips.at[i];
      // 1 - (input - clip) . step / |step|^2, in the form that is exactly 0 on the other clip.
      if (!is_zero(step)) least = std::min(least, dot(other - input, step) / dot(step, step));
    }
    weights[i] = std::max(0.0, least);
  }
  normalize(weights);
}

}  // namespace

const AlgorithmKernels freeform_cartesian{.dense = with_layout<freeform_cartesian_formula>};

}  // namespace crowdblend::detail::reference
