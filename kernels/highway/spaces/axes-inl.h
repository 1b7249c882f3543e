// Clamping, wrapping and scaling inputs by their axes.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/inputs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats map(Floats value, const AxisMap& axis) {
  value = axis.wrap ? wrap(value, axis) : clamp(value, axis.min, axis.last);
  return axis.divisor == 1 ? value : clamp(value / axis.divisor, -max_input, max_input);
}

std::size_t map_inputs(const std::array<AxisMap, 2>& maps, Batch batch, float* x, float* y) {
  const AxisMap x_axis = maps[0];
  const AxisMap y_axis = maps[1];
  InputReader inputs(batch);
  for (std::size_t i = 0; i < batch.count; i += block) {
    const Points p = inputs.read(i);
    store(x + i, map(p.x, x_axis));
    store(y + i, map(p.y, y_axis));
  }
  return inputs.invalid_count();
}

constexpr AxisKernel axes_entry = map_inputs;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AxisKernel> axes = CROWDBLEND_PER_TARGET(axes_entry);
}  // namespace crowdblend::detail::highway
#endif
