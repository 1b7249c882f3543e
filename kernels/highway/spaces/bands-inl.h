// Gradient bands: what the two freeform algorithms share.
#if defined(CROWDBLEND_BANDS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_BANDS_INL_H
#undef CROWDBLEND_BANDS_INL_H
#else
#define CROWDBLEND_BANDS_INL_H
#endif

#include "kernels/highway/simd/normalize-inl.h"
#include "kernels/highway/simd/runs-inl.h"
#include "kernels/tables/bands.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// The least of `limit` and the clip's bands at (u, v), and at least 0.
HWY_INLINE Floats lowest_band(const BandTables& tables, std::size_t clip, const Points& at, Floats limit) {
  const Band* end = tables.bands.data() + tables.first_band[clip + 1];
  for (const Band* band = tables.bands.data() + tables.first_band[clip]; band != end; ++band) {
    limit = min(limit, mul_add(at.x, band->per_u, mul_add(at.y, band->per_v, band->base)));
  }
  return at_least_zero(limit);
}

/// For steep tables: redoes the raw weights of a block's inputs that lie on an axis, and returns the new sum.
template <class TablesType>
HWY_NOINLINE Floats redo_on_axes(void (*careful)(const TablesType&, Vec2, Planes<float>), const TablesType& tables,
                                 InputRun run, std::size_t first, Floats sum, Planes<float> weights) {
  float sums[block];
  store(sums, sum);
  for (std::size_t lane = 0; lane < block; ++lane) {
    const Vec2 input{run.x[first + lane], run.y[first + lane]};
    if ((input.x == 0) == (input.y == 0)) continue;
    careful(tables, input, weights.from(lane));
    double total = 0;
    for (std::size_t clip = 0; clip < tables.positions.size(); ++clip) total += weights[clip][lane];
    sums[lane] = static_cast<float>(total);
  }
  return load(sums);
}

HWY_INLINE bool any_on_axes(const Points& p) {
  return any(except(equal(min(abs(p.x), abs(p.y)), 0.0f), equal(max(abs(p.x), abs(p.y)), 0.0f)));
}

HWY_INLINE Mask is_at(const Points& p, Vec2 position) { return equal(p.x, position.x) & equal(p.y, position.y); }

/// Scales a block's planes, except that inputs on a pin get the pin's weights.
HWY_INLINE void scale_or_pin(const BandTables& tables, const Points& p, Floats scale, Planes<float> weights) {
  Mask pinned = no_lanes();
  for (const Pin& pin : tables.pins) pinned = pinned | is_at(p, pin.input);
  scale_planes(weights, tables.positions.size(), drop(pinned, scale));
  if (!any(pinned)) return;
  for (const Pin& pin : tables.pins) {
    const Mask here = is_at(p, pin.input);
    if (!any(here)) continue;
    for (const auto [clip, weight] : pin.weights) store(weights[clip], select(here, weight, load(weights[clip])));
  }
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
