// Inverse distance weighting over each character's own clip positions.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/spaces/inverse_distance-inl.h"
#include "kernels/highway/spaces/own_positions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

HWY_INLINE void weigh_idw(OwnClips& clips, const Points& p, Planes<float> weights) {
  const Floats sum = store_raw_weights(clips, clips.count(), p, weights);
  Hits hits;
  scale_planes(weights, clips.count(), hits.find(weights, clips.count(), sum));
  hits.store_ones(weights);
}

constexpr OwnPositionKernel idw_own_positions_entry{.block = block, .dense = with_own_positions<weigh_idw>};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<OwnPositionKernel> idw_own_positions = CROWDBLEND_PER_TARGET(idw_own_positions_entry);
}  // namespace crowdblend::detail::highway
#endif
