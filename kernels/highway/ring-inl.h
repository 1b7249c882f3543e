// Clips sorted by direction: finding an input's sector, and writing the weights of its two sides.
#if defined(CROWDBLEND_RING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_RING_INL_H
#undef CROWDBLEND_RING_INL_H
#else
#define CROWDBLEND_RING_INL_H
#endif

#include "kernels/highway/inputs-inl.h"
#include "kernels/highway/lookup-inl.h"
#include "kernels/tables/ring.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// The vector form of direction_key() in src/space/ring.cpp, bit for bit.
HWY_INLINE Ints direction_keys(const Points& p) {
  const Ints in_quadrant = shift_right<1>(bits_of(abs(p.y / p.x)));
  const Ints in_half = select_negative(p.x, Ints(Ring::half_turn_key) - in_quadrant, in_quadrant);
  return select_negative(p.y, Ints(0) - in_half, in_half);
}

/// The sector that holds each direction; some valid sector for the zero vector.
HWY_INLINE Ints find_sector(const Ring& ring, const Points& p) {
  return count_below(ring.thresholds, direction_keys(p) + ring.key_shift);
}

/// A sector and the weights of the clips at its start (clockwise) and end (anticlockwise), and of the rest.
struct RingBlend {
  Ints sector;
  Floats start;
  Floats end;
  Floats rest;
};

/// Writes `start`, `end` or 0 to each clip on the ring, and 0 to those that are left out.
HWY_INLINE void store_ring(const Ring& ring, const RingBlend& blend, Planes<float> weights) {
  const std::size_t size = ring.clips.size();
  Ints countdown = blend.sector;
  Floats from_previous = keep(equal(blend.sector, index_of(size - 1)), blend.end);
  for (const std::uint32_t clip : ring.clips) {
    const Mask here = equal(countdown, Ints(0));
    store(weights[clip], select(here, blend.start, from_previous));
    from_previous = keep(here, blend.end);
    countdown = countdown - 1;
  }
  for (const std::uint32_t clip : ring.left_out) store(weights[clip], Floats(0.0f));
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
