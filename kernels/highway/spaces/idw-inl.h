// Inverse distance weighting over positions that all characters share.
//
// Raw weights are bound by the divider and their scaling by stores, so each block is scaled in the loop that
// computes the next. The raw weights wait on the stack, so that the output is written once.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/spaces/inverse_distance-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

struct SharedClips {
  const Vec2* positions;
  HWY_INLINE Points position(std::size_t clip) const { return {positions[clip].x, positions[clip].y}; }
};

/// Writes a clip's weights for the previous block whenever it is asked for that clip's position.
struct ScalingClips {
  SharedClips clips;
  Planes<float> raw;
  Planes<float> weights;
  Floats scale;
  HWY_INLINE void finish(std::size_t clip) const { store_output(weights[clip], load(raw[clip]) * scale); }
  HWY_INLINE Points position(std::size_t clip) const {
    finish(clip);
    return clips.position(clip);
  }
};

/// Never inlined, so that a short batch does not pay for this frame.
CROWDBLEND_NOINLINE std::size_t weigh_overlapped(SharedClips clips, std::size_t clip_count, const Batch& batch,
                                                 Planes<float> weights) {
  // With more clips, the raw weights wait in the output instead, which bounds the stack.
  HWY_ALIGN float waiting[few_clips * block];
  const auto raw_at = [&](std::size_t i) {
    return clip_count <= few_clips ? Planes<float>{waiting, block} : weights.from(i);
  };

  InputReader inputs(batch);
  Hits hits;
  Floats scale = hits.find(raw_at(0), clip_count, store_raw_weights(clips, clip_count, inputs.read(0), raw_at(0)));
  for (std::size_t i = block; i < batch.count; i += block) {
    const ScalingClips scaling{clips, raw_at(i - block), weights.from(i - block), scale};
    const Floats sum = store_raw_weights(scaling, clip_count, inputs.read(i), raw_at(i));
    hits.store_ones(scaling.weights);
    scale = hits.find(raw_at(i), clip_count, sum);
  }
  const ScalingClips last{clips, raw_at(batch.count - block), weights.from(batch.count - block), scale};
  for (std::size_t clip = 0; clip < clip_count; ++clip) last.finish(clip);
  hits.store_ones(last.weights);
  return inputs.invalid_count();
}

/// Never inlined, or a loop over blocks would first work out the address of every plane.
CROWDBLEND_NOINLINE std::size_t weigh_block(SharedClips clips, std::size_t clip_count, const float* x, const float* y,
                                            Planes<float> weights) {
  InputReader inputs({x, y, block});
  weigh_in_place(clips, clip_count, inputs.read(0), weights);
  return inputs.invalid_count();
}

/// Up to this many blocks are quicker one after another, since overlapping them takes some setting up.
constexpr std::size_t few_blocks = 4;

std::size_t dense(const void* data, Batch batch, Planes<float> weights) {
  assert(batch.count % block == 0);
  const auto& positions = static_cast<const Layout*>(data)->positions;
  const SharedClips clips{positions.data()};
  if (batch.count > few_blocks * block) return weigh_overlapped(clips, positions.size(), batch, weights);
  std::size_t invalid_count = 0;
  for (std::size_t i = 0; i < batch.count; i += block) {
    invalid_count += weigh_block(clips, positions.size(), batch.x + i, batch.y + i, weights.from(i));
  }
  return invalid_count;
}

constexpr AlgorithmKernels idw_entry{.block = block, .dense = dense};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> idw = CROWDBLEND_PER_TARGET(idw_entry);
}  // namespace crowdblend::detail::highway
#endif
