// Clamping, wrapping and scaling inputs by their axes.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/axes.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS 1
#include "kernels/highway/inputs-inl.h"
#include "kernels/highway/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// Compares and selects, so that the sign of a zero is the same on every target.
HWY_INLINE Floats clamp(const Floats& value, float low, float high) {
  return select(value < low, low, select(value > high, high, value));
}

HWY_INLINE Floats map(Floats value, const AxisMap& axis) {
  if (axis.wrap) {
    const float period = axis.max - axis.min;
    const Floats folded = neg_mul_add(floor((value - axis.min) / period), period, value);
    value = select((value >= axis.min) & (value <= axis.last), value, folded);
  }
  value = clamp(value, axis.min, axis.last);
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

constexpr AxisKernel entry = map_inputs;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AxisKernel> axes = CROWDBLEND_PER_TARGET(entry);
}  // namespace crowdblend::detail::highway
#endif
