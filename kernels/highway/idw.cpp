// Inverse distance weighting over positions that all characters share.
//
// Raw weights are bound by the divider and their scaling by stores, so each block is scaled in the loop that
// computes the next. The raw weights wait in the output, where they are still in cache.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/idw.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS (lanes == 4 ? 4 : 2)
#include "kernels/highway/idw-inl.h"
#include "kernels/highway/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

struct SharedClips {
  const Vec2* positions;
  HWY_INLINE Points position(std::size_t clip) const { return {positions[clip].x, positions[clip].y}; }
};

/// Scales a clip's plane of the previous block whenever it is asked for that clip's position.
struct ScalingClips {
  SharedClips clips;
  Planes<float> previous;
  Floats scale;
  HWY_INLINE Points position(std::size_t clip) const {
    store(previous[clip], load(previous[clip]) * scale);
    return clips.position(clip);
  }
};

std::size_t dense(const void* data, Batch batch, Planes<float> weights) {
  if (batch.count == 0) return 0;
  const auto& positions = static_cast<const Layout*>(data)->positions;
  const std::size_t clip_count = positions.size();
  const SharedClips clips{positions.data()};
  InputReader inputs(batch);
  Hits hits;
  Floats scale = hits.find(weights, clip_count, store_raw_weights(clips, clip_count, inputs.read(0), weights));
  for (std::size_t i = block; i < batch.count; i += block) {
    const ScalingClips scaling{clips, weights.from(i - block), scale};
    const Floats sum = store_raw_weights(scaling, clip_count, inputs.read(i), weights.from(i));
    hits.store_ones();
    scale = hits.find(weights.from(i), clip_count, sum);
  }
  scale_planes(weights.from(batch.count - block), clip_count, scale);
  hits.store_ones();
  return inputs.invalid_count();
}

constexpr AlgorithmKernels entry{.block = block, .dense = dense};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> idw = CROWDBLEND_PER_TARGET(entry);
}  // namespace crowdblend::detail::highway
#endif
