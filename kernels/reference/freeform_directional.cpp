#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

double band(Point clip, Point other, Point input) {
  const double mean = (length(clip) + length(other)) / 2;
  const double u = (length(other) - length(clip)) / mean;
  const double v = (length(input) - length(clip)) / mean;
  double alpha = angle(clip, other);
  double beta = angle(clip, input);
  if (is_zero(clip)) {
    alpha = angle(other, input);
  } else if (is_zero(other)) {
    alpha = beta;
  } else if (alpha == 0 || is_zero(input)) {
    beta = alpha;
  }
  return 1 - (alpha * beta + u * v) / (alpha * alpha + u * u);
}

void freeform_directional_formula(const Clips& clips, Point input, std::span<double> weights) {
  for (std::size_t i = 0; i < clips.size(); ++i) {
    double least = 1 - std::abs(angle(clips.at[i], input)) / pi;
    for (std::size_t j = 0; j < clips.size(); ++j) {
      if (least <= 0) break;
      if (clips.at[j] != clips.at[i]) least = std::min(least, band(clips.at[i], clips.at[j], input));
    }
    weights[i] = std::max(0.0, least);
  }
  normalize(weights);
}

}  // namespace

const AlgorithmKernels freeform_directional{.dense = with_layout<freeform_directional_formula>};

}  // namespace crowdblend::detail::reference
