// Arctangents of our own, because a system's differ in the last bit.
#if defined(CROWDBLEND_ANGLES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_ANGLES_INL_H
#undef CROWDBLEND_ANGLES_INL_H
#else
#define CROWDBLEND_ANGLES_INL_H
#endif

#include <numbers>

#include "kernels/highway/simd/inputs-inl.h"
#include "kernels/tables/exact.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

constexpr float pi = std::numbers::pi_v<float>;

/// For |q| <= 1.001.
HWY_INLINE Floats atan_of_ratio(const Floats& q) {
  const Floats z = q * q;
  Floats p = arctangent_terms[0];
  CROWDBLEND_UNROLL(6)
  for (std::size_t term = 1; term < arctangent_terms.size(); ++term) p = mul_add(p, z, arctangent_terms[term]);
  return mul_add(p, z * q, q);
}

/// The angle between (x, y) and the nearest axis, in [0, pi/4]; 0 for the zero vector.
HWY_INLINE Floats angle_from_axis(const Floats& abs_x, const Floats& abs_y) {
  return atan_of_ratio(min(abs_x, abs_y) / max(max(abs_x, abs_y), 1e-37f));
}

/// |atan2(y, x)|, in [0, pi].
HWY_INLINE Floats unsigned_angle(const Floats& x, const Floats& y) {
  const Floats from_axis = angle_from_axis(abs(x), abs(y));
  const Floats in_quadrant = select(abs(y) > abs(x), pi / 2 - from_axis, from_axis);
  return select_negative(x, pi - in_quadrant, in_quadrant);
}

/// `to` as seen from `from`: x is the dot product and y the cross product. The cross product is not fused, so that
/// it is exactly 0 for parallel vectors.
HWY_INLINE Points relative_to(const Points& from, const Points& to) {
  return {mul_add(from.x, to.x, from.y * to.y), from.x * to.y - from.y * to.x};
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
