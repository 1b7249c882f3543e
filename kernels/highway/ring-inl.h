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

/// Each character's sector, and the weights of the clips at its start (clockwise) and end, and of the rest.
struct RingBlend {
  Column<std::int32_t> sector;
  Column<float> start;
  Column<float> end;
  Column<float> rest;
  /// The sixth field of the sector's row. Kept only from a table in memory, where it comes almost free.
  Column<float> sides;
};

/// The zero vector gets some valid sector.
HWY_INLINE void find_sectors(const Ring& ring, Chunk chunk, Column<std::int32_t>& sectors) {
  Column<std::int32_t> keys;
  const std::int32_t shift = ring.key_shift;
  for (std::size_t i = 0; i < chunk.count; i += block) keys.set(i, direction_keys(chunk[i]) + shift);
  count_below(ring.thresholds, keys, chunk.count, sectors);
}

/// Writes one block: `start`, `end` or 0 to each clip on the ring, and 0 to those that are left out.
HWY_INLINE void store_ring(const Ring& ring, const Ints& sector, const Floats& start, const Floats& end,
                           Planes<float> weights) {
  Floats from_previous = keep(equal(sector, index_of(ring.clips.size() - 1)), end);
  Ints index = 0;
#pragma GCC unroll 16
  for (const std::uint32_t clip : ring.clips) {
    const Mask here = equal(sector, index);
    store_output(weights[clip], select(here, start, from_previous));
    from_previous = keep(here, end);
    index = index + 1;
  }
  for (const std::uint32_t clip : ring.left_out) store_output(weights[clip], 0.0f);
}

/// Writes the three candidates.
HWY_INLINE void store_candidates(const RowTable& table, const RingBlend& blend, std::uint32_t rest_clip,
                                 std::size_t count, ClipWeights out) {
  for (std::size_t i = 0; i < count; i += block) {
    const Floats sides =
        fits_registers(table) ? look_up(table.column(5), table.size(), blend.sector[i]) : blend.sides[i];
    store(out.clips[0] + i, packed_clip<0>(sides));
    store(out.clips[1] + i, packed_clip<1>(sides));
    store(out.clips[2] + i, index_of(rest_clip));
    store(out.weights[0] + i, blend.start[i]);
    store(out.weights[1] + i, blend.end[i]);
    store(out.weights[2] + i, blend.rest[i]);
  }
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
