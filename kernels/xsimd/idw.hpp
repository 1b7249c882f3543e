// `idw` on xsimd: one pass for the inverse squared distances and their sum, and one to normalise them.
#pragma once

#include <cassert>

#include "kernels/xsimd/lanes.hpp"

namespace crowdblend::detail::with_xsimd {
namespace {

/// One cache line of each plane a step, which also keeps the scratch array at 16 KiB.
inline constexpr std::size_t idw_block = 16;
inline constexpr std::size_t idw_vectors = idw_block / lanes;
/// The largest float under 1e-8.
inline constexpr float on_clip_squared = 1e-8f;
/// Clips a partial sum. One running sum of 256 terms could be off by more than 1e-5.
inline constexpr std::size_t sum_group = 32;

/// One vector of characters on its way through the clips.
struct IdwLanes {
  Points input;
  Floats sum;
  /// The first clip that the input is on, or -1.
  Floats hit;
};

using Inverses = Floats[max_clips][idw_vectors];

/// Takes clips [begin, end) backwards, so that the first hit is the last one written.
inline void add_clips(const IdwTables& tables, std::size_t begin, std::size_t end, IdwLanes (&state)[idw_vectors],
                      Inverses& inverses) {
  Floats partial[idw_vectors];
  for (Floats& sum : partial) sum = Floats(0.0f);
  Floats index(static_cast<float>(end));
  for (std::size_t clip = end; clip-- > begin;) {
    index -= Floats(1.0f);
    for (std::size_t v = 0; v < idw_vectors; ++v) {
      const Floats dx = state[v].input.x - Floats(tables.positions[clip].x);
      const Floats dy = state[v].input.y - Floats(tables.positions[clip].y);
      const Floats squared = mul_add(dx, dx, dy * dy);
      state[v].hit = select(squared <= Floats(on_clip_squared), index, state[v].hit);
      inverses[clip][v] = Floats(1.0f) / xsimd::max(squared, Floats(on_clip_squared));
      partial[v] += inverses[clip][v];
    }
  }
  for (std::size_t v = 0; v < idw_vectors; ++v) state[v].sum += partial[v];
}

inline void store_normalised(std::size_t clip_count, const IdwLanes (&state)[idw_vectors], const Inverses& inverses,
                             const Planes<float>& weights, std::size_t first) {
  const Floats one(1.0f);
  Floats index(0.0f);
  Floats scale[idw_vectors];
  for (std::size_t v = 0; v < idw_vectors; ++v) {
    scale[v] = select(state[v].hit < Floats(0.0f), one / state[v].sum, Floats(0.0f));
  }
  for (std::size_t clip = 0; clip < clip_count; ++clip) {
    float* plane = plane_at(weights, clip, first);
    for (std::size_t v = 0; v < idw_vectors; ++v) {
      select(state[v].hit == index, one, inverses[clip][v] * scale[v]).store_unaligned(plane + v * lanes);
    }
    index += one;
  }
}

CROWDBLEND_FLATTEN inline std::size_t idw_dense(const void* erased, Batch batch, Planes<float> weights) {
  assert(batch.count % idw_block == 0);
  const auto& tables = *static_cast<const IdwTables*>(erased);
  const std::size_t clip_count = tables.clip_count;
  std::size_t invalid = 0;
  Inverses inverses;
  for (std::size_t first = 0; first < batch.count; first += idw_block) {
    IdwLanes state[idw_vectors];
    for (std::size_t v = 0; v < idw_vectors; ++v) {
      state[v] = {load_inputs(batch, first + v * lanes, invalid), Floats(0.0f), Floats(-1.0f)};
    }
    for (std::size_t end = clip_count; end > 0;) {
      const std::size_t begin = end > sum_group ? end - sum_group : 0;
      add_clips(tables, begin, end, state, inverses);
      end = begin;
    }
    store_normalised(clip_count, state, inverses, weights, first);
  }
  return invalid;
}

}  // namespace
}  // namespace crowdblend::detail::with_xsimd
