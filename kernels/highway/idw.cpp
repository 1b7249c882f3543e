// Inverse distance weighting over positions that all characters share.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/idw.cpp"
#include <hwy/foreach_target.h>

#include "kernels/highway/idw-inl.h"
#include "kernels/highway/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

struct SharedClips {
  const Vec2* positions;
  HWY_INLINE Points position(std::size_t clip) const { return {positions[clip].x, positions[clip].y}; }
};

std::size_t dense(const void* data, Batch batch, Planes<float> weights) {
  const auto& positions = static_cast<const Layout*>(data)->positions;
  const SharedClips clips{positions.data()};
  InputReader inputs(batch);
  for (std::size_t i = 0; i < batch.count; i += block)
    store_idw(clips, positions.size(), inputs.read(i), weights.from(i));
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
