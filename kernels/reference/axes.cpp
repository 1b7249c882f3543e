#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

float map(double value, const AxisMap& axis) {
  return std::clamp(in_range(value, axis) / axis.divisor, -max_input, max_input);
}

std::size_t map_inputs(const std::array<AxisMap, 2>& maps, Batch batch, float* x, float* y) {
  std::size_t invalid = 0;
  for (std::size_t i = 0; i < batch.count; ++i) {
    Point input(batch.x[i], batch.y[i]);
    if (!within(input, max_input)) {
      input = {0, 0};
      ++invalid;
    }
    x[i] = map(input.x, maps[0]);
    y[i] = map(input.y, maps[1]);
  }
  return invalid;
}

}  // namespace

const AxisKernel axes = map_inputs;

}  // namespace crowdblend::detail::reference
