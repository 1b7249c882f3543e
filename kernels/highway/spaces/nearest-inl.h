// The closest clip, by a score that is linear in the input. Near ties are settled in double.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/runs-inl.h"
#include "kernels/highway/spaces/careful.hpp"
#include "kernels/tables/nearest.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats score(const Points& p, const Site& site) {
  return neg_mul_add(p.x, site.position.x, neg_mul_add(p.y, site.position.y, site.base));
}

/// Scores closer than this may be in the wrong order.
HWY_INLINE Floats score_error(const NearestTables& tables, const Points& p) {
  return mul_add(abs(p.x) + abs(p.y), tables.error_per_input, tables.error_base);
}

/// The origin is often a tie, and standing characters are all there, so its answer is precomputed.
HWY_INLINE Mask is_standing(const Points& p) { return equal(abs(p.x) + abs(p.y), 0.0f); }

/// The scores wait in the output. Every clip within the error of the best gets 1, and that is nearly always one clip.
void dense(const NearestTables& tables, InputRun run, Planes<float> weights) {
  for (std::size_t i = 0; i < run.count; i += block) {
    const Points p = run[i];
    Floats best = 1e30f;
    for (const Site& site : tables.sites) {
      const Floats own = score(p, site);
      store_output(weights[site.clip] + i, own);
      best = min(best, own);
    }
    const Floats good_enough = select(is_standing(p), -1e30f, best + score_error(tables, p));
    Floats sum = 0.0f;
    for (const Site& site : tables.sites) {
      const Floats weight = keep(load(weights[site.clip] + i) <= good_enough, Floats(1.0f));
      store(weights[site.clip] + i, weight);
      sum = sum + weight;
    }
    for (const std::uint32_t clip : tables.left_out) store_output(weights[clip] + i, 0.0f);
    float* at_origin = weights[tables.origin_clip] + i;
    store(at_origin, select(equal(sum, 0.0f), 1.0f, load(at_origin)));

    if (HWY_LIKELY(!any(sum > 1.0f))) continue;
    for (const std::size_t at : Lanes(sum > 1.0f, i)) {
      for (const Site& site : tables.sites) weights[site.clip][at] = 0;
      weights[careful_nearest(tables.positions, {run.x[at], run.y[at]})][at] = 1;
    }
  }
}

void sparse(const NearestTables& tables, InputRun run, ClipWeights out) {
  for (std::size_t i = 0; i < run.count; i += block) {
    const Points p = run[i];
    Floats best = 1e30f;
    Floats second = 1e30f;
    Ints best_clip = 0;
    for (const Site& site : tables.sites) {
      const Floats own = score(p, site);
      best_clip = select(own < best, index_of(site.clip), best_clip);
      second = min(second, max(best, own));
      best = min(best, own);
    }
    store(out.clips[0] + i, select(is_standing(p), index_of(tables.origin_clip), best_clip));
    store(out.weights[0] + i, Floats(1.0f));

    const Mask unsure = except(second <= best + score_error(tables, p), is_standing(p));
    if (HWY_LIKELY(!any(unsure))) continue;
    for (const std::size_t at : Lanes(unsure, i))
      out.clips[0][at] = careful_nearest(tables.positions, {run.x[at], run.y[at]});
  }
}

constexpr AlgorithmKernels nearest_entry = sparse_kernels<NearestTables, dense, sparse>;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> nearest = CROWDBLEND_PER_TARGET(nearest_entry);
}  // namespace crowdblend::detail::highway
#endif
