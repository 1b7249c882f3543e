// Blending to target.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/normalize-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// Sums this near 1 are left alone, so that weights that have reached their targets keep their bits.
constexpr float sum_slack = 1e-6f;

/// The factor is a rounding too large, so that a clip that is left alone gets exactly 1.
/// Where wild rates have left no weight at all, the targets take over.
HWY_INLINE void renormalize(Planes<float> weights, Planes<const float> targets, std::size_t clip_count,
                            const Floats& sum) {
  const Mask off = abs(sum - 1.0f) > sum_slack;
  if (!any(off)) return;
  const Floats scale = select(off, (1 + 0x1p-23f) / max(sum, 1e-30f), 1.0f);
  for (std::size_t clip = 0; clip < clip_count; ++clip) store(weights[clip], min(load(weights[clip]) * scale, 1.0f));
  const Mask empty = equal(sum, 0.0f);
  if (HWY_LIKELY(!any(empty))) return;
  for (std::size_t clip = 0; clip < clip_count; ++clip)
    store(weights[clip], select(empty, load(targets[clip]), load(weights[clip])));
}

/// In `lerp` and `spring`, a weight under this whose target is 0 becomes 0.
constexpr float faded_out = 1e-5f;

/// The share of each character's way that is left after a `linear` step.
HWY_INLINE Floats share_left(const BlendPlanes& planes, std::size_t i, float progress, WeightSum sum) {
  if (progress == 0) return 1.0f;
  ClipSum twice_distance;
  Floats widest = 0.0f;
  for (std::size_t clip = 0; clip < planes.clip_count; ++clip) {
    const Floats gap = abs(load(planes.targets[clip] + i) - load(planes.weights[clip] + i));
    twice_distance.add(clip, gap);
    widest = max(widest, gap);
  }
  // Weights that need not sum to 1 can all change at once, and must still be done on time.
  const Floats way = sum == WeightSum::one ? twice_distance.total() : min(twice_distance.total(), widest + widest);
  // The last step also takes up the rounding of those before.
  return keep(way > 2 * progress + 8e-6f, 1.0f - 2 * progress / way);
}

template <BlendFactors::Kind Kind>
void blend_as(const BlendFactors step, WeightSum weight_sum, const BlendPlanes planes, std::size_t count) {
  const float heaviest = step.renormalizes ? 1 : max_input;
  for (std::size_t i = 0; i < count; i += block) {
    const Floats left =
        Kind == BlendFactors::Kind::linear ? share_left(planes, i, step.progress, weight_sum) : step.progress;
    ClipSum sum;
    const Planes<const float> targets = planes.targets.from(i);
    const Planes<float> weights = planes.weights.from(i);
    const Planes<float> rates = Kind == BlendFactors::Kind::spring ? planes.rates.from(i) : weights;
    CROWDBLEND_UNROLL(16)
    for (std::size_t clip = 0; clip < planes.clip_count; ++clip) {
      const Floats target = load(targets[clip]);
      const Floats offset = load(weights[clip]) - target;
      const Floats least = keep(equal(target, 0.0f), Floats(faded_out));
      Floats weight = mul_add(offset, left, target);
      if constexpr (Kind == BlendFactors::Kind::lerp) weight = drop(weight < least, weight);
      if constexpr (Kind == BlendFactors::Kind::spring) {
        const Floats rate = load(rates[clip]);
        weight = mul_add(offset, step.offset_from_offset, mul_add(rate, step.offset_from_rate, target));
        // A spring that is retargeted can swing below 0, where it stops.
        const Mask stops = weight < least;
        weight = drop(stops, weight);
        store_output(rates[clip], drop(stops, mul_add(offset, step.rate_from_offset, rate * step.rate_from_rate)));
      }
      weight = min(weight, heaviest);
      store_output(weights[clip], weight);
      sum.add(clip, weight);
    }
    if (step.renormalizes) renormalize(weights, targets, planes.clip_count, sum.total());
  }
}

void blend(const BlendStep& step, BlendPlanes planes, std::size_t count) {
  using Kind = BlendFactors::Kind;
  if (step.derived.kind == Kind::lerp) return blend_as<Kind::lerp>(step.derived, step.sum, planes, count);
  if (step.derived.kind == Kind::linear) return blend_as<Kind::linear>(step.derived, step.sum, planes, count);
  blend_as<Kind::spring>(step.derived, step.sum, planes, count);
}

constexpr BlendKernel blending_entry = blend;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<BlendKernel> blending = CROWDBLEND_PER_TARGET(blending_entry);
}  // namespace crowdblend::detail::highway
#endif
