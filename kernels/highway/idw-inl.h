// Inverse distance weighting of one block, from any source of clip positions.
#if defined(CROWDBLEND_IDW_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_IDW_INL_H
#undef CROWDBLEND_IDW_INL_H
#else
#define CROWDBLEND_IDW_INL_H
#endif

#include "kernels/highway/inputs-inl.h"
#include "kernels/highway/normalize-inl.h"
#include "kernels/tables/tolerances.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// The raw weight from which a clip plays alone.
constexpr float hit_weight = 1.0f / (near_distance * near_distance);

/// Scales the planes, except that in the lanes of `hit` the first clip that was hit gets 1.
HWY_INLINE void scale_or_snap(Planes<float> weights, std::size_t clip_count, const Floats& scale, const Mask& hit) {
  Floats unclaimed = 1.0f;
  for (std::size_t clip = 0; clip < clip_count; ++clip) {
    const Floats raw = load(weights[clip]);
    const Floats claimed = keep(raw >= hit_weight, unclaimed);
    store(weights[clip], select(hit, claimed, raw * scale));
    unclaimed = unclaimed - claimed;
  }
}

/// `clips.position(i)` gives the Points of clip i. The raw weights wait in the output, where they are still in cache.
template <class Clips>
HWY_INLINE void store_idw(Clips& clips, std::size_t clip_count, const Points& p, Planes<float> weights) {
  ClipSum sum;
  for (std::size_t clip = 0; clip < clip_count; ++clip) {
    const Points position = clips.position(clip);
    const Floats raw = 1.0f / squared_length(p.x - position.x, p.y - position.y);
    store(weights[clip], raw);
    sum.add(clip, raw);
  }
  const Floats scale = 1.0f / sum.total();
  if (HWY_LIKELY(!any(sum.total() >= hit_weight))) return scale_planes(weights, clip_count, scale);

  Mask hit = no_lanes();
  for (std::size_t clip = 0; clip < clip_count; ++clip) hit = hit | (load(weights[clip]) >= hit_weight);
  scale_or_snap(weights, clip_count, scale, hit);
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
