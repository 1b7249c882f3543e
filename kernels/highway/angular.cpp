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

/// For sectors of up to a quarter turn, tan(angle / 2) = cross / (|a||b| + dot) is at most 1 and needs no octants.
HWY_INLINE Floats half_tangent(const Points& relative, const Floats& length, const Floats& start_radius) {
  return relative.y / max(mul_add(length, start_radius, relative.x), 1e-30f);
}

/// The ring's share of the weight: 1 from the mix of the sector's two radii on.
template <bool HasIdle>
HWY_INLINE Floats reach_of(const Floats& length, const Floats& toward_end, const Floats& start_radius,
                           const Floats& end_radius, float rest_radius) {
  const Floats ring_radius = mul_add(toward_end, end_radius, (1.0f - toward_end) * start_radius);
  return keep(length > rest_radius, HasIdle ? min(length / ring_radius, 1.0f) : 1.0f);
}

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
    out.across.set(i, Narrow ? half_tangent(relative, out.length[i], start_radius) : relative.y);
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
    const Floats reach = reach_of<HasIdle>(in.length[i], toward_end, in.start_radius[i], in.end_radius[i], rest_radius);
    out.start.set(i, (1.0f - toward_end) * reach);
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
    store_ring(tables.ring, result.sector[i], result.start[i], result.end[i], weights.from(i));
    float* rest = weights[tables.rest_clip] + i;
    store_output(rest, tables.has_idle ? result.rest[i] : result.rest[i] + load(rest));
  }
}

void sparse(const AngularTables& tables, Chunk chunk, ClipWeights out) {
  RingBlend result;
  blend(tables, chunk, result);
  store_candidates(tables.sectors, result, tables.rest_clip, chunk.count, out);
}

/// The same bits in one loop, with nothing on the stack. It is faster where there are 32 wide registers, and serves
/// narrow spaces with an idle whose tables fit one register each.
class OneLoop {
 public:
  HWY_INLINE static bool suits(const AngularTables& tables) {
    return lanes == 16 && tables.narrow && tables.has_idle && tables.sectors.size() <= lanes;
  }

  /// A block is written in the middle of the next one's work, so that its stores flow while the divider is busy.
  static std::size_t run(const AngularTables& tables, const Batch& batch, Planes<float> weights) {
    InputReader inputs(batch);
    Shares shares = share(tables, locate(tables, inputs.read(0)));
    for (std::size_t i = block; i < batch.count; i += block) {
      const Place place = locate(tables, inputs.read(i));
      write(tables, shares, weights.from(i - block));
      shares = share(tables, place);
    }
    write(tables, shares, weights.from(batch.count - block));
    return inputs.invalid_count();
  }

 private:
  enum Field : std::size_t { start_x, start_y, start_radius, end_radius, scale };

  struct Place {
    Ints sector;
    Floats tangent;
    Floats length;
  };

  struct Shares {
    Ints sector;
    Floats toward_end;
    Floats reach;
  };

  HWY_INLINE static Floats field(const AngularTables& tables, Field which, const Ints& sector) {
    return permute(tables.sectors.column(which), sector);
  }

  HWY_INLINE static Place locate(const AngularTables& tables, const Points& p) {
    const Ints keys = direction_keys(p) + tables.ring.key_shift;
    const Floats speed = length(p);
    const Ints sector = count_below_few(tables.ring.thresholds, keys);
    const Points relative = relative_to({field(tables, start_x, sector), field(tables, start_y, sector)}, p);
    return {sector, half_tangent(relative, speed, field(tables, start_radius, sector)), speed};
  }

  HWY_INLINE static Shares share(const AngularTables& tables, const Place& at) {
    const Floats toward_end = clamp_to_unit(atan_of_ratio(at.tangent) * field(tables, scale, at.sector));
    return {at.sector, toward_end,
            reach_of<true>(at.length, toward_end, field(tables, start_radius, at.sector),
                           field(tables, end_radius, at.sector), tables.rest_radius)};
  }

  HWY_INLINE static void write(const AngularTables& tables, const Shares& shares, Planes<float> weights) {
    store_output(weights[tables.rest_clip], 1.0f - shares.reach);
    store_ring(tables.ring, shares.sector, (1.0f - shares.toward_end) * shares.reach, shares.toward_end * shares.reach,
               weights);
  }
};

constexpr AlgorithmKernels in_passes = sparse_kernels<AngularTables, dense, sparse>;

std::size_t fastest_dense(const void* data, Batch batch, Planes<float> weights) {
  const auto& tables = *static_cast<const AngularTables*>(data);
  return OneLoop::suits(tables) && batch.count > 0 ? OneLoop::run(tables, batch, weights)
                                                   : in_passes.dense(data, batch, weights);
}

constexpr AlgorithmKernels entry{block, fastest_dense, in_passes.sparse, in_passes.candidate_count};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> angular = CROWDBLEND_PER_TARGET(entry);
}  // namespace crowdblend::detail::highway
#endif
