// Barycentric weights. Two binary searches find each input's region: a triangle, or what lies beyond an outer edge.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/triangulated.cpp"
#include <hwy/foreach_target.h>

#include "kernels/highway/careful.hpp"
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/lookup-inl.h"
#include "kernels/tables/triangulated.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// One level of the search within a slab. The last level turns each node into a region.
template <bool InRegisters, bool Last>
void descend(const RowTable& level, Chunk chunk, Column<std::int32_t>& nodes) {
  for (std::size_t i = 0; i < chunk.count; i += block) {
    const auto [x, y, slope, regions] = look_up<InRegisters, 4>(level, nodes[i]);
    const Mask above = chunk[i].y - y >= (chunk[i].x - x) * slope;
    nodes.set(i, Last ? select(above, shift_right<16>(bits_of(regions)), bits_of(regions) & 0xFFFF)
                      : count_up(above, nodes[i] + nodes[i]));
  }
}

HWY_INLINE void find_regions(const Slabs& slabs, Chunk chunk, Column<std::int32_t>& regions) {
  Column<std::int32_t> keys;
  const Vec2 along = slabs.direction;
  for (std::size_t i = 0; i < chunk.count; i += block)
    keys.set(i, ordered_keys(mul_add(chunk[i].x, along.x, chunk[i].y * along.y)));
  count_below(slabs.thresholds, keys, chunk.count, regions);
  for (const RowTable& level : slabs.levels) {
    if (&level == &slabs.levels.back()) {
      (fits_registers(level) ? descend<true, true> : descend<false, true>)(level, chunk, regions);
    } else {
      (fits_registers(level) ? descend<true, false> : descend<false, false>)(level, chunk, regions);
    }
  }
}

/// Each input in its region's frame, with the last two fields of the region's row.
struct Local {
  Column<float> u;
  Column<float> v;
  Column<float> corners;
  Column<float> margin;
};

template <bool InRegisters>
void measure(const RowTable& table, Chunk chunk, const Column<std::int32_t>& regions, Local& out) {
  for (std::size_t i = 0; i < chunk.count; i += block) {
    const auto [x, y, u_x, u_y, v_x, v_y, corners, margin] = look_up<InRegisters, 8>(table, regions[i]);
    const Floats dx = chunk[i].x - x;
    const Floats dy = chunk[i].y - y;
    out.u.set(i, mul_add(dx, u_x, dy * u_y));
    out.v.set(i, mul_add(dx, v_x, dy * v_y));
    out.corners.set(i, corners);
    out.margin.set(i, margin);
  }
}

HWY_NOINLINE void redo_carefully(const Layout& layout, Chunk chunk, Lanes unsure, ClipWeights out) {
  for (const std::size_t at : unsure) {
    const Triangle located{out.clips[0][at], out.clips[1][at], out.clips[2][at]};
    const Corners corners = careful_triangle(layout, located, {chunk.x[at], chunk.y[at]});
    for (std::size_t c = 0; c < 3; ++c) {
      out.clips[c][at] = corners.clips[c];
      out.weights[c][at] = corners.weights[c];
    }
  }
}

void sparse(const TriangulatedTables& tables, Chunk chunk, ClipWeights out) {
  Column<std::int32_t> regions;
  find_regions(tables.slabs, chunk, regions);
  Local local;
  (fits_registers(tables.regions) ? measure<true> : measure<false>)(tables.regions, chunk, regions, local);
  const float noise = tables.noise;
  for (std::size_t i = 0; i < chunk.count; i += block) {
    const Floats corners = local.corners[i];  // Negative for an edge.
    store(out.clips[0] + i, packed_clip<0>(corners));
    store(out.clips[1] + i, packed_clip<1>(corners));
    store(out.clips[2] + i, packed_clip<2>(corners));

    const Floats v = select_negative(corners, Floats(0.0f), local.v[i]);
    const Floats first = 1.0f - local.u[i] - v;
    const Floats depth = select_negative(corners, local.v[i], min(first, min(local.u[i], v)));
    const Mask unsure = depth < local.margin[i];

    const Floats second = keep(local.u[i] > noise, local.u[i]);
    const Floats third = keep(v > noise, v);
    const Floats kept_first = keep(first > noise, first);
    const Floats sum = kept_first + second + third;
    store(out.weights[0] + i, kept_first / sum);
    store(out.weights[1] + i, second / sum);
    store(out.weights[2] + i, third / sum);
    if (HWY_UNLIKELY(any(unsure))) redo_carefully(tables.layout, chunk, Lanes(unsure, i), out);
  }
}

constexpr AlgorithmKernels entry =
    sparse_kernels<TriangulatedTables, dense_from_sparse<TriangulatedTables, 3, sparse>, sparse>;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> triangulated = CROWDBLEND_PER_TARGET(entry);
}  // namespace crowdblend::detail::highway
#endif
