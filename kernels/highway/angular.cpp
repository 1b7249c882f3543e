// Angle bracketing over a precomputed ring.
//
// The angle is measured from the sector's own first clip and not from the x axis. That keeps its precision in
// narrow sectors, and makes it exactly 0 on a clip.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/angular.cpp"
#include <hwy/foreach_target.h>

#include "kernels/highway/angles-inl.h"
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/ring-inl.h"
#include "kernels/tables/angular.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// Half the angle, for sectors of up to a quarter turn: tan(angle / 2) = cross / (|a||b| + dot) needs no octants.
HWY_INLINE Floats half_angle(const Points& relative, const Floats& length, const Floats& radius) {
  return atan_of_ratio(relative.y / max(mul_add(length, radius, relative.x), 1e-30f));
}

/// The angle in a sector of any width. The search can leave an input a rounding error before its sector, which must
/// not count as a full turn; no sector ends that close to its start.
HWY_INLINE Floats full_angle(const Points& relative) {
  const Floats angle = with_sign_of(relative.y, unsigned_angle(relative.x, relative.y));
  return angle + keep(angle < -0.5f * static_cast<float>(min_clip_angle), Floats(2 * pi));
}

HWY_INLINE RingBlend blend(const AngularTables& tables, const Points& p) {
  const Ints sector = find_sector(tables.ring, p);
  const Floats length = sqrt(squared_length(p.x, p.y));
  const auto [start_x, start_y, scale, start_radius, end_radius] = look_up<5>(tables.sectors, sector);
  const Points relative = relative_to({start_x, start_y}, p);
  const Floats angle = tables.narrow ? half_angle(relative, length, start_radius) : full_angle(relative);
  const Floats toward_end = clamp_to_unit(angle * scale);
  const Floats toward_start = 1.0f - toward_end;

  Floats reach = 1.0f;
  if (tables.has_idle) reach = min(length / mul_add(toward_end, end_radius, toward_start * start_radius), 1.0f);
  reach = keep(length > tables.rest_radius, reach);
  return {sector, toward_start * reach, toward_end * reach, 1.0f - reach};
}

std::size_t dense(const void* data, Batch batch, Planes<float> weights) {
  const auto& tables = *static_cast<const AngularTables*>(data);
  InputReader inputs(batch);
  for (std::size_t i = 0; i < batch.count; i += block) {
    const RingBlend result = blend(tables, inputs.read(i));
    store_ring(tables.ring, result, weights.from(i));
    float* rest = weights[tables.rest_clip] + i;
    store(rest, tables.has_idle ? result.rest : result.rest + load(rest));
  }
  return inputs.invalid_count();
}

constexpr AlgorithmKernels entry{.block = block, .dense = dense};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> angular = CROWDBLEND_PER_TARGET(entry);
}  // namespace crowdblend::detail::highway
#endif
