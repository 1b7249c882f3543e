// Interpolation along one axis: what `linear` and `bilinear` share.
#if defined(CROWDBLEND_RAMPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_RAMPS_INL_H
#undef CROWDBLEND_RAMPS_INL_H
#else
#define CROWDBLEND_RAMPS_INL_H
#endif

#include "kernels/highway/simd/lookup-inl.h"
#include "kernels/tables/ramps.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats climbed(const Floats& value, const Floats& start, const Floats& slope) {
  return clamp_to_unit((value - start) * slope);
}

/// Yields the weight of each stop in turn: how far the value has climbed the ramp before it, less the ramp after.
class StopWeights {
 public:
  HWY_INLINE explicit StopWeights(const Floats& value) : value_(value), before_(1.0f) {}

  HWY_INLINE Floats next(const Ramp& after) {
    const Floats before = before_;
    before_ = climbed(value_, after.start, after.slope);
    return before - before_;
  }

 private:
  Floats value_;
  Floats before_;
};

template <bool InRegisters>
void climb_chosen(const RowTable& table, const float* values, std::size_t count, const Column<std::int32_t>& chosen,
                  Column<float>& shares, Column<float>& tags) {
  for (std::size_t i = 0; i < count; i += block) {
    const auto [start, slope, tag] = look_up<InRegisters, 3>(table, chosen[i]);
    shares.set(i, climbed(load(values + i), start, slope));
    tags.set(i, tag);
  }
}

/// One coordinate of a run's inputs.
struct AxisValues {
  HWY_INLINE Floats operator[](std::size_t i) const { return load(values + i); }

  const float* values;
};

/// For each value, how far it has climbed its own ramp, and that ramp's tag.
HWY_INLINE void find_ramps(const RampAxis& axis, const float* values, std::size_t count, Column<float>& shares,
                           Column<float>& tags) {
  if (count == 0) return;  // Never so, but GCC for ARM would warn that `chosen` is not written.
  Column<std::int32_t> chosen;
  count_below(axis.thresholds, AxisValues{values}, count, chosen);
  (fits_registers(axis.table) ? climb_chosen<true> : climb_chosen<false>)(axis.table, values, count, chosen, shares,
                                                                          tags);
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
