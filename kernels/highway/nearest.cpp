// The closest clip, by a score that is linear in the input. Near ties are settled in double.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/nearest.cpp"
#include <hwy/foreach_target.h>

#include "kernels/highway/careful.hpp"
#include "kernels/highway/chunks-inl.h"
#include "kernels/highway/kernels.hpp"
#include "kernels/tables/nearest.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// A score with its clip in the low byte: the least of these carries the winner along.
HWY_INLINE Floats tagged_score(const Points& p, const Site& site) {
  const Floats score = neg_mul_add(p.x, site.position.x, neg_mul_add(p.y, site.position.y, site.base));
  return from_bits((bits_of(score) & ~0xFF) | site.clip);
}

void sparse(const NearestTables& tables, Chunk chunk, ClipWeights out) {
  for (std::size_t i = 0; i < chunk.count; i += block) {
    const Points p = chunk[i];
    Floats best = 1e30f;
    Floats second = 1e30f;
    for (const Site& site : tables.sites) {
      const Floats score = tagged_score(p, site);
      second = min(second, max(best, score));
      best = min(best, score);
    }
    // The origin is often a tie, and standing characters are all there.
    const Floats size = abs(p.x) + abs(p.y);
    const Mask standing = equal(size, 0.0f);
    store(out.clips[0] + i, select(standing, index_of(tables.origin_clip), packed_clip<0>(best)));
    store(out.weights[0] + i, Floats(1.0f));

    // The tag moves a score by up to 2^-15 of itself, and is lost on a score of 0, which it makes a denormal.
    const Floats error = mul_add(abs(best), 0x1p-13f, mul_add(size, tables.error_per_input, tables.error_base));
    const Mask unsure = except((second - best <= error) | (abs(best) < 1e-35f), standing);
    if (HWY_LIKELY(!any(unsure))) continue;
    for (std::uint64_t left = lane_bits(unsure); left != 0; left &= left - 1) {
      const std::size_t at = i + static_cast<std::size_t>(std::countr_zero(left));
      out.clips[0][at] = careful_nearest(tables.positions, {chunk.x[at], chunk.y[at]});
    }
  }
}

constexpr AlgorithmKernels entry = sparse_kernels<NearestTables, dense_from_sparse<NearestTables, 1, sparse>, sparse>;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> nearest = CROWDBLEND_PER_TARGET(entry);
}  // namespace crowdblend::detail::highway
#endif
