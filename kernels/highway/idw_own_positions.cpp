// Inverse distance weighting over each character's own clip positions.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/idw_own_positions.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS (lanes >= 8 ? 2 : 1)
#include "kernels/highway/idw-inl.h"
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/own_positions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

HWY_INLINE void blend(OwnClips& clips, const Points& p, Planes<float> weights) {
  const Floats sum = store_raw_weights(clips, clips.count(), p, weights);
  Hits hits;
  scale_planes(weights, clips.count(), hits.find(weights, clips.count(), sum));
  hits.store_ones(weights);
}

constexpr OwnPositionKernel entry{.block = block, .dense = with_own_positions<blend>};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<OwnPositionKernel> idw_own_positions = CROWDBLEND_PER_TARGET(entry);
}  // namespace crowdblend::detail::highway
#endif
