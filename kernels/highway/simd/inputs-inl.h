// Reading and validating a batch's inputs.
#if defined(CROWDBLEND_INPUTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_INPUTS_INL_H
#undef CROWDBLEND_INPUTS_INL_H
#else
#define CROWDBLEND_INPUTS_INL_H
#endif

#include <bit>

#include "kernels/highway/simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

struct Points {
  Floats x;
  Floats y;
};

HWY_INLINE Points select(const Mask& m, const Points& yes, const Points& no) {
  return {select(m, yes.x, no.x), select(m, yes.y, no.y)};
}

HWY_INLINE Floats length(const Points& p) { return sqrt(squared_length(p.x, p.y)); }

/// The bits of the larger magnitude. As integers they order NaN above infinity, and that above every number.
HWY_INLINE Ints magnitude_bits(const Points& p) { return max(bits_of(abs(p.x)), bits_of(abs(p.y))); }

HWY_INLINE Mask beyond(const Ints& magnitude, float limit) { return magnitude > std::bit_cast<std::int32_t>(limit); }

HWY_INLINE Points load_points(const Batch& batch, std::size_t first) {
  return {load(batch.x + first), load(batch.y + first)};
}

/// Turns the invalid points into (0, 0), and returns their lanes.
HWY_INLINE Mask zero_invalid(Points& p) {
  const Mask invalid = beyond(magnitude_bits(p), max_input);
  p = {drop(invalid, p.x), drop(invalid, p.y)};
  return invalid;
}

/// Compares and selects, so that the sign of a zero is the same on every target.
HWY_INLINE Floats clamp(const Floats& value, float low, float high) {
  return select(value < low, low, select(value > high, high, value));
}

/// Folds a value into the axis's range. One that is in range keeps its bits.
HWY_INLINE Floats wrap(const Floats& value, const AxisMap& axis) {
  const float period = axis.max - axis.min;
  const Floats folded = neg_mul_add(floor((value - axis.min) / period), period, value);
  return select((value >= axis.min) & (value <= axis.last), value, clamp(folded, axis.min, axis.last));
}

/// Yields valid inputs, and counts those that it had to replace.
class InputReader {
 public:
  HWY_INLINE explicit InputReader(const Batch& batch) : batch_(batch) { assert(batch.count % block == 0); }

  HWY_INLINE Points read(std::size_t first) {
    Points p = load_points(batch_, first);
    if (HWY_UNLIKELY(any(beyond(magnitude_bits(p), max_input)))) invalid_count_ += count_lanes(zero_invalid(p));
    return p;
  }

  HWY_INLINE std::size_t invalid_count() const { return invalid_count_; }

 private:
  Batch batch_;
  std::size_t invalid_count_ = 0;
};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
