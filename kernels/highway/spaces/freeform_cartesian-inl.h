// Unity's Freeform Cartesian: gradient bands in the plane, between neighbouring clips only.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/spaces/bands-inl.h"
#include "kernels/highway/spaces/careful.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// The nearest clip's raw weight is at least 1/2, so a lower sum means that floats could not resolve the bands. The
/// formula is a step there, and the nearest clip is the answer on one side of it. Returns the new sum.
HWY_NOINLINE Floats give_to_nearest(const BandTables& tables, const float* x, const float* y, Floats sum,
                                    Planes<float> weights) {
  float sums[block];
  store(sums, sum);
  for (std::size_t lane = 0; lane < block; ++lane) {
    if (sums[lane] >= 0.25f) continue;
    const Vec2 nearest = tables.positions[careful_nearest(tables.positions, {x[lane], y[lane]})];
    sums[lane] = 0;
    for (std::size_t clip = 0; clip < tables.positions.size(); ++clip) {
      sums[lane] += weights[clip][lane] = tables.positions[clip] == nearest ? 1.0f : 0.0f;
    }
  }
  return load(sums);
}

void dense(const BandTables& tables, InputRun run, Planes<float> weights) {
  const std::size_t clip_count = tables.positions.size();
  for (std::size_t i = 0; i < run.count; i += block) {
    const Points p = run[i];
    ClipSum raw_sum;
    for (std::size_t clip = 0; clip < clip_count; ++clip) {
      const Floats raw = lowest_band(tables, clip, p, 1.0f);
      store_output(weights[clip] + i, raw);
      raw_sum.add(clip, raw);
    }
    Floats sum = raw_sum.total();
    if (HWY_UNLIKELY(tables.steep && any_on_axes(p)))
      sum = redo_on_axes(careful_freeform_cartesian, tables, run, i, sum, weights.from(i));
    if (HWY_UNLIKELY(any(sum < 0.25f))) sum = give_to_nearest(tables, run.x + i, run.y + i, sum, weights.from(i));
    scale_or_pin(tables, p, 1.0f / sum, weights.from(i));
  }
}

constexpr AlgorithmKernels freeform_cartesian_entry = dense_kernels<BandTables, dense>;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> freeform_cartesian = CROWDBLEND_PER_TARGET(freeform_cartesian_entry);
}  // namespace crowdblend::detail::highway
#endif
