// Barycentric weights. Two binary searches find each input's region: a triangle, or what lies beyond an outer edge.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/lookup-inl.h"
#include "kernels/highway/spaces/careful.hpp"
#include "kernels/tables/triangulated.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// The blocks that are written to one plane before the next. Changing planes more often is slower.
constexpr std::size_t stored_blocks = lanes == 1 ? 1 : 2;
static_assert(max_block % (stored_blocks * block) == 0);

/// As min, without its tests for NaN. `limit` must not be negative.
HWY_INLINE Floats at_most(const Floats& a, const Floats& limit) { return from_bits(min(bits_of(a), bits_of(limit))); }

/// A row of a table for each character.
struct Rows {
  HWY_INLINE Ints operator[](std::size_t i) const { return indices[i]; }
  HWY_INLINE void set(std::size_t i, const Ints& to) {
    indices.set(i, to);
    offsets.set(i, shift_left<3>(to));
  }

  Column<std::int32_t> indices;
  /// In floats. Written a pass before they are read, so that the loads of the rows need not wait for them.
  Column<std::uint32_t> offsets;
};

/// Tables of up to this many rows are held in registers for a whole pass.
constexpr std::size_t held_entries = lanes == 16 ? 2 * lanes : lanes;

HWY_INLINE bool is_held(const RowTable& table) { return lanes > 1 && table.size() <= held_entries; }

/// Reads the first fields of the rows that characters have chosen.
template <bool InRegisters, std::size_t Fields>
class RowReader {
 public:
  HWY_INLINE RowReader(const RowTable& table, const Rows& rows) : values_(table.rows()), rows_(rows) {
    if constexpr (InRegisters) {
      assert(is_held(table));
      CROWDBLEND_UNROLL(8)
      for (std::size_t field = 0; field < Fields; ++field) {
        for (std::size_t i = 0; i < held_entries; i += lanes)
          hn::Store(hn::LoadU(df, table.column(field) + i), df, columns_[field] + i);
      }
    }
  }

  HWY_INLINE std::array<Floats, Fields> operator[](std::size_t i) const {
    return InRegisters ? permuted(rows_[i]) : load_rows<Fields, 1>(values_, rows_.offsets.values + i);
  }

 private:
  HWY_INLINE std::array<Floats, Fields> permuted(const Ints& index) const {
    std::array<Floats, Fields> fields;
    CROWDBLEND_UNROLL(8)
    for (std::size_t field = 0; field < Fields; ++field) {
      fields[field] = held_entries > lanes ? permute_two(columns_[field], index) : permute(columns_[field], index);
    }
    return fields;
  }

  /// A copy that no store can change, so that it stays in registers.
  alignas(lanes * sizeof(float)) float columns_[Fields][held_entries];
  const float* values_;
  const Rows& rows_;
};

/// A copy that stays in registers, where any store might have changed the original.
HWY_INLINE InputRun held(const InputRun& run) { return {run.x, run.y, run.count}; }

/// One level of the search within a slab. The last level turns each node into a region.
template <bool InRegisters, bool Last>
void descend(const RowTable& level, const InputRun& inputs, Rows& nodes) {
  const InputRun run = held(inputs);
  const RowReader<InRegisters, 4> borders(level, nodes);
  for (std::size_t i = 0; i < run.count; i += block) {
    const auto [x, y, slope, regions] = borders[i];
    const Mask above = run[i].y - y >= (run[i].x - x) * slope;
    nodes.set(i, Last ? bits_of(select(above, from_bits(shift_right<16>(bits_of(regions))), regions)) & 0xFFFF
                      : count_up(above, nodes[i] + nodes[i]));
  }
}

/// How far a run's inputs lie along a direction.
struct Projected {
  HWY_INLINE Floats operator[](std::size_t i) const { return mul_add(run[i].x, along.x, run[i].y * along.y); }

  const InputRun& run;
  Vec2 along;
};

HWY_INLINE void find_regions(const Slabs& slabs, const InputRun& run, Rows& regions) {
  count_below(slabs.thresholds, Projected{run, slabs.direction}, run.count, regions);
  for (const RowTable& level : slabs.levels) {
    if (&level == &slabs.levels.back()) {
      (is_held(level) ? descend<true, true> : descend<false, true>)(level, run, regions);
    } else {
      (is_held(level) ? descend<true, false> : descend<false, false>)(level, run, regions);
    }
  }
}

/// Each input in its region's frame, with the last two fields of the region's row.
struct Local {
  Column<float> u;
  Column<float> v;
  /// Negative beyond an edge.
  Column<float> corners;
  Column<float> margin;
};

template <bool InRegisters>
void measure(const RowTable& table, const InputRun& inputs, const Rows& regions, Local& out) {
  const InputRun run = held(inputs);
  const RowReader<InRegisters, 8> frames(table, regions);
  for (std::size_t i = 0; i < run.count; i += block) {
    const auto [x, y, u_x, u_y, v_x, v_y, corners, margin] = frames[i];
    const Floats dx = run[i].x - x;
    const Floats dy = run[i].y - y;
    out.u.set(i, mul_add(dx, u_x, dy * u_y));
    out.v.set(i, mul_add(dx, v_x, dy * v_y));
    out.corners.set(i, corners);
    out.margin.set(i, margin);
  }
}

HWY_INLINE void locate(const TriangulatedTables& tables, const InputRun& run, Local& local) {
  Rows regions;
  find_regions(tables.slabs, run, regions);
  (is_held(tables.regions) ? measure<true> : measure<false>)(tables.regions, run, regions, local);
}

/// Of a region's three corners, or of its three slots.
using Weights = std::array<Floats, 3>;

HWY_INLINE Mask in_triangle(const Local& local, std::size_t i) { return bits_of(local.corners[i]) > -1; }

/// With their rounding errors, and not clamped to the ends of an edge.
HWY_INLINE Weights raw_weights(const Local& local, std::size_t i) {
  Weights raw;
  raw[1] = local.u[i];
  raw[2] = keep(in_triangle(local, i), local.v[i]);
  raw[0] = 1.0f - raw[1] - raw[2];
  return raw;
}

HWY_INLINE Mask unsure_lanes(const Local& local, std::size_t i) {
  const Weights raw = raw_weights(local, i);
  return select(in_triangle(local, i), min(raw[0], min(raw[1], raw[2])), local.v[i]) < local.margin[i];
}

/// A weight up to the noise becomes 0. The first that remains takes what the others leave, so nothing is divided.
HWY_INLINE Weights cleaned(const Weights& raw, float noise) {
  const Floats second = select((raw[0] > noise) | (raw[2] > noise), keep(raw[1] > noise, at_most(raw[1], 1.0f)), 1.0f);
  const Floats rest = 1.0f - second;
  const Floats third = keep(raw[2] > noise, select(raw[0] > noise, at_most(raw[2], rest), rest));
  return {rest - third, second, third};
}

/// Makes one of the swaps, in the lanes whose region asks for it.
template <int Swap>
HWY_INLINE void swap_towards_slots(const Floats& corners, Weights& weights) {
  constexpr std::size_t low = TriangulatedTables::swaps[Swap];
  const Mask asked = Ints(0) > shift_left<7 - Swap>(bits_of(corners));
  const Floats new_low = select(asked, weights[low + 1], weights[low]);
  weights[low + 1] = select(asked, weights[low], weights[low + 1]);
  weights[low] = new_low;
}

/// Writes each slot's weight, and returns whether any lane is unsure.
HWY_INLINE bool weigh(const Local& local, std::size_t count, float noise, Planes<float> out) {
  Mask unsure = no_lanes();
  for (std::size_t i = 0; i < count; i += block) {
    unsure = unsure | unsure_lanes(local, i);
    Weights weights = cleaned(raw_weights(local, i), noise);
    swap_towards_slots<0>(local.corners[i], weights);
    swap_towards_slots<1>(local.corners[i], weights);
    swap_towards_slots<2>(local.corners[i], weights);
    store(out[0] + i, weights[0]);
    store(out[1] + i, weights[1]);
    store(out[2] + i, weights[2]);
  }
  return any(unsure);
}

void replace(ClipWeights out, std::size_t at, const Triangle& /*located*/, const Corners& corners) {
  for (std::size_t c = 0; c < 3; ++c) {
    out.clips[c][at] = corners.clips[c];
    out.weights[c][at] = corners.weights[c];
  }
}

void replace(Planes<float> out, std::size_t at, const Triangle& located, const Corners& corners) {
  for (const std::uint32_t clip : located) out[clip][at] = 0;
  for (std::size_t c = 0; c < 3; ++c) out[corners.clips[c]][at] += corners.weights[c];
}

template <class Out>
HWY_NOINLINE void redo_carefully(const Layout& layout, const InputRun& run, const Local& local, Out out) {
  for (std::size_t i = 0; i < run.count; i += block) {
    for (const std::size_t at : Lanes(unsure_lanes(local, i), i)) {
      const auto clips = std::bit_cast<std::uint32_t>(local.corners.values[at]);
      const Triangle located{clips & 0xFF, clips >> 8 & 0xFF, clips >> 16 & 0xFF};
      replace(out, at, located, careful_triangle(layout, located, {run.x[at], run.y[at]}));
    }
  }
}

void sparse(const TriangulatedTables& tables, InputRun run, ClipWeights out) {
  Local local;
  locate(tables, run, local);
  const bool unsure = weigh(local, run.count, tables.noise, out.weights);
  for (std::size_t i = 0; i < run.count; i += block) {
    const Floats corners = local.corners[i];
    store(out.clips[0] + i, packed_clip<0>(corners));
    store(out.clips[1] + i, packed_clip<1>(corners));
    store(out.clips[2] + i, packed_clip<2>(corners));
  }
  if (HWY_UNLIKELY(unsure)) redo_carefully(tables.layout, run, local, out);
}

/// The clips and weights in the three slots of a block.
struct Slots {
  /// From the slots that are the bits of `Searched`. A clip that is in two has 0 in one of them.
  template <std::size_t Searched>
  HWY_INLINE Floats weight_of(const Ints& clip) const {
    Ints weight = 0;
    CROWDBLEND_UNROLL(3)
    for (std::size_t slot = 0; slot < 3; ++slot) {
      if ((Searched >> slot & 1) != 0) weight = weight | bits_of(keep(equal(clips[slot], clip), weights[slot]));
    }
    return from_bits(weight);
  }

  std::array<Ints, 3> clips;
  Weights weights;
};

HWY_INLINE Slots slots_at(const Local& local, Planes<const float> weights, std::size_t i) {
  const Floats corners = local.corners[i];
  return {{packed_clip<0>(corners), packed_clip<1>(corners), packed_clip<2>(corners)},
          {load(weights[0] + i), load(weights[1] + i), load(weights[2] + i)}};
}

/// Writes `stored_blocks` to the plane of each clip in entry `Entry` of `clips_by_slots`, and in the later entries.
template <std::size_t Entry = 0>
HWY_INLINE void fill_planes(const TriangulatedTables& tables, const Local& local, Planes<const float> weights,
                            std::size_t first, Planes<float> out) {
  if (const std::vector<std::uint32_t>& clips = tables.clips_by_slots[Entry]; !clips.empty()) {
    std::array<Slots, stored_blocks> slots;
    CROWDBLEND_UNROLL(2)
    for (std::size_t b = 0; b < stored_blocks; ++b) slots[b] = slots_at(local, weights, first + b * block);
    for (const std::uint32_t clip : clips) {
      CROWDBLEND_UNROLL(2)
      for (std::size_t b = 0; b < stored_blocks; ++b)
        store_output(out[clip] + first + b * block, slots[b].weight_of<Entry>(index_of(clip)));
    }
  }
  if constexpr (Entry < 7) fill_planes<Entry + 1>(tables, local, weights, first, out);
}

void dense(const TriangulatedTables& tables, InputRun run, Planes<float> out) {
  assert(run.count % (stored_blocks * block) == 0);
  Local local;
  locate(tables, run, local);
  alignas(64) float by_slot[3 * kernel_run];
  const Planes<float> weights{by_slot, kernel_run};
  const bool unsure = weigh(local, run.count, tables.noise, weights);
  for (std::size_t i = 0; i < run.count; i += stored_blocks * block) fill_planes(tables, local, weights, i, out);
  if (HWY_UNLIKELY(unsure)) redo_carefully(tables.layout, run, local, out);
}

/// To its callers, the blocks that are stored together are one.
constexpr AlgorithmKernels triangulated_entry = [] {
  AlgorithmKernels kernels = sparse_kernels<TriangulatedTables, dense, sparse>;
  kernels.block = stored_blocks * block;
  return kernels;
}();

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> triangulated = CROWDBLEND_PER_TARGET(triangulated_entry);
}  // namespace crowdblend::detail::highway
#endif
