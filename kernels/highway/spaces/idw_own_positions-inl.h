// Inverse distance weighting over each character's own clip positions.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/spaces/inverse_distance-inl.h"
#include "kernels/highway/spaces/own_positions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// Remembers the largest coordinate that it has handed out, which spares a second look at the positions.
struct WatchedClips {
  HWY_INLINE Points position(std::size_t clip) {
    const Points p = clips.position(clip);
    prefetch_ahead(clips.x(clip));
    prefetch_ahead(clips.y(clip));
    largest = max(largest, magnitude_bits(p));
    return p;
  }

  OwnClips clips;
  Ints largest;
};

/// Characters with invalid positions get the first clip.
std::size_t idw_with_own_positions(PositionPlanes positions, Batch batch, Planes<float> all_weights) {
  assert(batch.count % block == 0);
  const std::size_t clip_count = positions.clip_count;
  std::size_t invalid_count = 0;
  for (std::size_t i = 0; i < batch.count; i += block) {
    const Planes<float> weights = all_weights.from(i);
    Points p = load_points(batch, i);
    const Mask invalid_input = zero_invalid(p);
    WatchedClips clips{OwnClips(positions, i), 0};
    weigh_in_place(clips, clip_count, p, weights);

    const Mask invalid_clips = beyond(clips.largest, max_coordinate);
    invalid_count += count_lanes(invalid_input | invalid_clips);
    if (HWY_LIKELY(!any(invalid_clips))) continue;
    for (std::size_t clip = 0; clip < clip_count; ++clip) {
      store(weights[clip], select(invalid_clips, clip == 0 ? 1.0f : 0.0f, load(weights[clip])));
    }
  }
  return invalid_count;
}

constexpr OwnPositionKernel idw_own_positions_entry{.block = block, .dense = idw_with_own_positions};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<OwnPositionKernel> idw_own_positions = CROWDBLEND_PER_TARGET(idw_own_positions_entry);
}  // namespace crowdblend::detail::highway
#endif
