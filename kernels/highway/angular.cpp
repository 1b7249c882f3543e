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

/// What the passes hand on.
struct Measures {
  Column<float> length;
  /// The input as seen from the sector's start. In narrow spaces `across` is tan(angle / 2), and `along` is unused.
  Column<float> along;
  Column<float> across;
  Column<float> scale;
  Column<float> start_radius;
  Column<float> end_radius;
};

/// For sectors of up to a quarter turn, tan(angle / 2) = cross / (|a||b| + dot) is at most 1 and needs no octants.
template <bool InRegisters, bool Narrow>
void measure(const RowTable& table, const Chunk& chunk, RingBlend& blend, Measures& out) {
  for (std::size_t i = 0; i < chunk.count; i += block) {
    const auto [start_x, start_y, start_radius, end_radius, scale, sides] =
        look_up<InRegisters, 6>(table, blend.sector[i]);
    if (!InRegisters) blend.sides.set(i, sides);
    out.scale.set(i, scale);
    out.end_radius.set(i, end_radius);
    out.start_radius.set(i, start_radius);
    const Points relative = relative_to({start_x, start_y}, chunk[i]);
    if (!Narrow) out.along.set(i, relative.x);
    out.across.set(i, Narrow ? relative.y / max(mul_add(out.length[i], start_radius, relative.x), 1e-30f) : relative.y);
  }
}

/// The angle in a sector of any width. The search can leave an input a rounding error before its sector, which must
/// not count as a full turn; no sector ends that close to its start.
HWY_INLINE Floats full_angle(const Floats& along, const Floats& across) {
  const Floats angle = with_sign_of(across, unsigned_angle(along, across));
  return angle + keep(angle < -0.5f * static_cast<float>(min_clip_angle), Floats(2 * pi));
}

/// Writes how far across its sector each input is, from 0 to 1.
template <bool Narrow>
void find_shares(const Measures& in, std::size_t count, Column<float>& shares) {
  for (std::size_t i = 0; i < count; i += block) {
    const Floats angle = Narrow ? atan_of_ratio(in.across[i]) : full_angle(in.along[i], in.across[i]);
    shares.set(i, clamp_to_unit(angle * in.scale[i]));
  }
}

/// Turns the shares in `out.end` into the three weights.
template <bool HasIdle>
void share_with_rest(const Measures& in, float rest_radius, std::size_t count, RingBlend& out) {
  for (std::size_t i = 0; i < count; i += block) {
    const Floats toward_end = out.end[i];
    const Floats toward_start = 1.0f - toward_end;
    const Floats ring_radius = mul_add(toward_end, in.end_radius[i], toward_start * in.start_radius[i]);
    const Floats reach = keep(in.length[i] > rest_radius, HasIdle ? min(in.length[i] / ring_radius, 1.0f) : 1.0f);
    out.start.set(i, toward_start * reach);
    out.end.set(i, toward_end * reach);
    out.rest.set(i, 1.0f - reach);
  }
}

template <bool Narrow>
HWY_INLINE void measure_shares(const RowTable& table, const Chunk& chunk, Measures& measures, RingBlend& out) {
  (fits_registers(table) ? measure<true, Narrow> : measure<false, Narrow>)(table, chunk, out, measures);
  find_shares<Narrow>(measures, chunk.count, out.end);
}

void blend(const AngularTables& tables, const Chunk& chunk, RingBlend& out) {
  Measures measures;
  for (std::size_t i = 0; i < chunk.count; i += block) measures.length.set(i, length(chunk[i]));
  find_sectors(tables.ring, chunk, out.sector);
  if (tables.narrow) {
    measure_shares<true>(tables.sectors, chunk, measures, out);
  } else {
    measure_shares<false>(tables.sectors, chunk, measures, out);
  }
  (tables.has_idle ? share_with_rest<true> : share_with_rest<false>)(measures, tables.rest_radius, chunk.count, out);
}

void dense(const AngularTables& tables, Chunk chunk, Planes<float> weights) {
  RingBlend result;
  blend(tables, chunk, result);
  for (std::size_t i = 0; i < chunk.count; i += block) {
    store_ring(tables.ring, result, i, weights);
    float* rest = weights[tables.rest_clip] + i;
    store_output(rest, tables.has_idle ? result.rest[i] : result.rest[i] + load(rest));
  }
}

void sparse(const AngularTables& tables, Chunk chunk, ClipWeights out) {
  RingBlend result;
  blend(tables, chunk, result);
  store_candidates(tables.sectors, result, tables.rest_clip, chunk.count, out);
}

constexpr AlgorithmKernels entry = sparse_kernels<AngularTables, dense, sparse>;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> angular = CROWDBLEND_PER_TARGET(entry);
}  // namespace crowdblend::detail::highway
#endif
