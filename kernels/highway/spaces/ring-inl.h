// Clips sorted by direction: finding an input's cell, and writing the weights of its two sides.
#if defined(CROWDBLEND_RING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_RING_INL_H
#undef CROWDBLEND_RING_INL_H
#else
#define CROWDBLEND_RING_INL_H
#endif

#include "kernels/highway/simd/inputs-inl.h"
#include "kernels/highway/simd/lookup-inl.h"
#include "kernels/tables/ring.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// As bearing_of() in src/space/ring.cpp finds them. The zero vector has a ratio of 0.
struct Direction {
  Ints octant;
  Floats ratio;
};

HWY_INLINE Direction direction_of(const Points& p) {
  const Ints x = bits_of(abs(p.x));
  const Ints y = bits_of(abs(p.y));
  const Ints signs = shift_right_unsigned<31>(bits_of(p.x)) | (shift_right_unsigned<30>(bits_of(p.y)) & y_is_negative);
  return {signs | keep(y > x, Ints(y_is_larger)), from_bits(min(x, y)) / from_bits(max(max(x, y), bits_of(0x1p-126f)))};
}

HWY_INLINE Ints find_cell(const Ring& ring, const Direction& direction) {
  if (ring.scans.empty()) return direction.octant;
  const auto of_octant = [&](const Ring::PerOctant& table)
                             HWY_ATTR { return bits_of(look_up(table.data(), octant_count, direction.octant)); };
  const Ints ratio = bits_of(direction.ratio);
  Ints cell = of_octant(ring.first_group);
  for (const Ring::PerOctant& scan : ring.scans) cell = count_up(ratio > of_octant(scan), cell);
  for (const Thresholds::Level& level : ring.levels) cell = halve_group(level.bits.data(), level.size, cell, ratio);
  return cell;
}

/// A cell's two clips as a clips_field(), their weights, and what is left for the rest clip.
struct RingWeights {
  Floats sides;
  Floats first;
  Floats second;
  Floats rest;
};

/// Writes a block of every clip's plane.
HWY_INLINE void store_ring(const Ring& ring, const RingWeights& in, Planes<float> out) {
  const Ints first = packed_clip<0>(in.sides);
  const Ints second = packed_clip<1>(in.sides);
#if HWY_TARGET == HWY_SCALAR  // Single characters can name their own planes.
  for (std::size_t clip = 0; clip < ring.clip_count; ++clip) store(out[clip], Floats(0.0f));
  CROWDBLEND_EACH {
    out[second.v[k].raw][k] = in.second.v[k].raw;
    out[first.v[k].raw][k] += in.first.v[k].raw;
    out[ring.rest_clip][k] += in.rest.v[k].raw;
  }
#else
  CROWDBLEND_UNROLL(4)
  for (const auto& [a, b] : ring.pairs) {
    store_output(out[a.index], keep(equal(first, bits_of(a.bits)), in.first));
    store_output(out[b.index], keep(equal(second, bits_of(b.bits)), in.second));
  }
  for (const std::uint32_t clip : ring.unpaired) {
    const Floats weight = keep(equal(first, index_of(clip)), in.first) + keep(equal(second, index_of(clip)), in.second);
    store_output(out[clip], clip == ring.rest_clip ? weight + in.rest : weight);
  }
  if (ring.has_centre) store_output(out[ring.rest_clip], in.rest);
#endif
}

/// Writes a block of the three candidates.
HWY_INLINE void store_ring(const Ring& ring, const RingWeights& in, ClipWeights out) {
  store(out.clips[0], packed_clip<0>(in.sides));
  store(out.clips[1], packed_clip<1>(in.sides));
  store(out.clips[2], index_of(ring.rest_clip));
  store(out.weights[0], in.first);
  store(out.weights[1], in.second);
  store(out.weights[2], in.rest);
}

/// Takes each block through four steps: `measure` divides, `locate` searches, `weigh` looks up and divides again, and
/// `write` stores. Each is a long chain that waits for the one before, so a turn of the loop does them for four
/// different blocks.
template <class Steps, class Out>
HWY_INLINE std::size_t in_pipeline(const Steps& steps, const Batch& batch, Out out) {
  InputReader inputs(batch);
  decltype(steps.measure(inputs.read(0))) measured{};
  decltype(steps.locate(measured)) located{};
  decltype(steps.weigh(located)) weighed{};
  for (std::size_t i = 0; i < batch.count + 3 * block; i += block) {
    if (HWY_LIKELY(i >= 3 * block)) steps.write(weighed, out.from(i - 3 * block));
    if (HWY_LIKELY(i - 2 * block < batch.count)) weighed = steps.weigh(located);
    if (HWY_LIKELY(i - block < batch.count)) located = steps.locate(measured);
    if (HWY_LIKELY(i < batch.count)) measured = steps.measure(inputs.read(i));
  }
  return inputs.invalid_count();
}

/// A kernel from `Steps<InRegisters>`, which is made from tables that have `rows`.
template <template <bool> class Steps, class TablesType, class Out>
std::size_t ring_kernel(const void* data, Batch batch, Out out) {
  const auto& tables = *static_cast<const TablesType*>(data);
  return fits_registers(tables.rows) ? in_pipeline(Steps<true>{tables}, batch, out)
                                     : in_pipeline(Steps<false>{tables}, batch, out);
}

template <template <bool> class Steps, class TablesType>
constexpr AlgorithmKernels ring_kernels{block, ring_kernel<Steps, TablesType, Planes<float>>,
                                        ring_kernel<Steps, TablesType, ClipWeights>, candidate_count_of<TablesType>};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
