// Unity's Freeform Directional: gradient bands in angle and radius.
//
// Directions are integers with 2^32 to the turn, so the angle from a clip to the input is one exact subtraction that
// wraps by itself.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/angles-inl.h"
#include "kernels/highway/spaces/bands-inl.h"
#include "kernels/highway/spaces/careful.hpp"
#include "kernels/tables/bands.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// Exact on the axes.
HWY_INLINE Ints direction(const Points& p) {
  const Ints from_axis = nearest_ints(angle_from_axis(abs(p.x), abs(p.y)) * static_cast<float>(steps_per_radian));
  const Ints in_quadrant = select(abs(p.y) > abs(p.x), Ints(1 << 30) - from_axis, from_axis);
  const Ints in_half = select_negative(p.x, Ints(INT32_MIN) - in_quadrant, in_quadrant);
  return select_negative(p.y, Ints(0) - in_half, in_half);
}

/// Writes a block's raw weights and returns their sum.
template <bool HasCentre>
HWY_INLINE Floats store_raw_weights(const FreeformDirectionalTables& tables, const Ints& heading, const Floats& radius,
                                    Planes<float> weights) {
  ClipSum sum;
  Floats most_reach = 0.0f;
  for (const PolarClip& clip : tables.off_centre) {
    const Floats angle = to_floats(heading - clip.direction);
    Floats limit = neg_mul_add(abs(angle), 0x1p-31f, 1.0f);
    if (HasCentre) {
      // The band between a clip and the centre is this for the clip, and 1 minus this for the centre.
      const Floats reach = radius / mul_add(angle * angle, clip.widening, clip.radius);
      most_reach = max(most_reach, reach);
      limit = min(limit, reach);
    }
    const Floats raw = lowest_band(tables, clip.index, {angle, radius - clip.radius}, limit);
    store_output(weights[clip.index], raw);
    sum.add(clip.index, raw);
  }
  // A few roundings over 1, so that the centre is exactly 0 on a clip.
  const Floats centre = at_least_zero(neg_mul_add(most_reach, 1 + 0x1p-21f, 1.0f));
  for (const std::uint32_t clip : tables.centres) {
    store_output(weights[clip], centre);
    sum.add(clip, centre);
  }
  return sum.total();
}

void dense(const FreeformDirectionalTables& tables, InputRun run, Planes<float> weights) {
  Column<std::int32_t> headings;
  for (std::size_t i = 0; i < run.count; i += block) headings.set(i, direction(run[i]));
  const std::size_t clip_count = tables.positions.size();
  for (std::size_t i = 0; i < run.count; i += block) {
    const Floats radius = length(run[i]);
    Floats sum = tables.centres.empty() ? store_raw_weights<false>(tables, headings[i], radius, weights.from(i))
                                        : store_raw_weights<true>(tables, headings[i], radius, weights.from(i));
    if (HWY_UNLIKELY(tables.steep && any_on_axes(run[i])))
      sum = redo_on_axes(careful_freeform_directional, tables, run, i, sum, weights.from(i));
    if (const Mask unclaimed = equal(sum, 0.0f); HWY_UNLIKELY(any(unclaimed))) {
      for (std::size_t clip = 0; clip < clip_count; ++clip)
        store(weights[clip] + i, select(unclaimed, 1.0f, load(weights[clip] + i)));
      sum = select(unclaimed, static_cast<float>(clip_count), sum);
    }
    // The formula jumps at the origin, which is pinned. Inputs too small to square count as on it.
    const Mask tiny = radius < 1e-13f;
    scale_or_pin(tables, {drop(tiny, run[i].x), drop(tiny, run[i].y)}, 1.0f / sum, weights.from(i));
  }
}

constexpr AlgorithmKernels freeform_directional_entry = dense_kernels<FreeformDirectionalTables, dense>;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> freeform_directional = CROWDBLEND_PER_TARGET(freeform_directional_entry);
}  // namespace crowdblend::detail::highway
#endif
