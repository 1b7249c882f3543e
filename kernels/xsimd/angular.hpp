// `angular` on xsimd: find each input's arc by binary search, then write every plane by compare and select.
#pragma once

#include <cassert>

#include "kernels/xsimd/lanes.hpp"

namespace crowdblend::detail::with_xsimd {
namespace {

/// Vectors in flight: the steps for one form a long chain, which alone would leave the core idle.
inline constexpr std::size_t angular_vectors = 4;
inline constexpr std::size_t angular_block = angular_vectors * lanes;

/// Tables of up to this many registers are permuted, which is faster than a gather.
inline constexpr std::size_t most_registers = 4;

/// table[index], for a table that fills `Registers` vectors.
template <std::size_t Registers>
Floats look_up(const float* table, Ints index) {
  if constexpr (Registers > most_registers) {
    return Floats::gather(table, index);
  } else if constexpr (Registers == 1) {
    return permute(Floats::load_aligned(table), index);
  } else {
    constexpr auto half = static_cast<std::int32_t>(Registers / 2 * lanes);
    const Mask low = as_float_mask((index & Ints(half)) == Ints(0));
    return select(low, look_up<Registers / 2>(table, index), look_up<Registers / 2>(table + half, index));
  }
}

template <std::size_t Registers>
Ints look_up(const std::int32_t* table, Ints index) {
  return bits_of(look_up<Registers>(reinterpret_cast<const float*>(table), index));
}

struct Directions {
  Ints key;
  Floats offset;
};

/// See tables.hpp. kernel_direction() in tables.cpp must round in the same way.
inline Directions direction_of(const Points& p) {
  const Floats zero(0.0f);
  const Mask lower = select(p.y == zero, p.x, p.y) < zero;
  const Mask second = select(lower, -p.x, p.x) <= zero;
  const Floats along = xsimd::abs(select(second, p.y, p.x));
  const Floats across = xsimd::abs(select(second, p.x, p.y));
  // The lower bound only meets inputs that count as still, and keeps 0/0 away.
  const Floats ratio = xsimd::min(along, across) / xsimd::max(xsimd::max(along, across), Floats(1e-12f));
  const Floats square = ratio * ratio;
  Floats series(atan_terms[0]);
  for (std::size_t term = 1; term < sizeof atan_terms / sizeof(float); ++term) {
    series = mul_add(series, square, Floats(atan_terms[term]));
  }
  const Floats size = xsimd::min(xsimd::max(series * ratio, Floats(least_offset)), Floats(0.5f));
  const Ints bits = bits_of(size) - Ints(least_offset_bits);
  const Ints quadrant =
      select(as_int_mask(lower), Ints(0), Ints(INT32_MIN)) + select(as_int_mask(second), Ints(quadrant_keys), Ints(0));
  const Mask past_diagonal = across > along;
  return {quadrant + select(as_int_mask(past_diagonal), Ints(quadrant_end) - bits, bits),
          select(past_diagonal, -size, size)};
}

/// The weights of the three clips that can play.
struct Shares {
  Floats right_rank;
  Floats right;
  Floats left;
  Floats rest;
};

template <std::size_t Registers>
Shares shares_in_arc(const AngularTables& tables, Ints arc, Floats offset, Floats length) {
  const Floats zero(0.0f);
  const Floats one(1.0f);
  // Negative only where the arc starts before a diagonal and the input is past it.
  const Floats difference = offset - look_up<Registers>(tables.offset, arc);
  const Floats into_arc = select(difference < zero, difference + one, difference);
  const Floats from_right = look_up<Registers>(tables.from_right, arc) + into_arc;
  const Floats to_left = xsimd::max(look_up<Registers>(tables.to_left, arc) - into_arc, zero);
  const Floats gap = from_right + to_left;

  Floats moving = one;
  if (tables.has_idle) {
    const Floats reach = mul_add(from_right, look_up<Registers>(tables.left_radius, arc),
                                 to_left * look_up<Registers>(tables.right_radius, arc));
    moving = xsimd::min(length * gap / reach, one);
  }
  moving = select(length <= Floats(tables.still_length), zero, moving);
  const Floats left = tables.ring_count > 1 ? from_right / gap * moving : zero;
  return {look_up<Registers>(tables.right_rank, arc), moving - left, left, one - moving};
}

/// Replaces the shares of the inputs that are exactly on a hidden clip.
inline void match_hidden_clips(const AngularTables& tables, const Batch& batch, std::size_t first, Shares& shares) {
  const Floats x = Floats::load_unaligned(batch.x + first);
  const Floats y = Floats::load_unaligned(batch.y + first);
  for (std::size_t place = 0; place < tables.hidden_count; ++place) {
    const HiddenClip& clip = tables.hidden[place];
    const Mask on = (x == Floats(clip.position.x)) & (y == Floats(clip.position.y));
    if (!xsimd::any(on)) continue;
    shares = {select(on, Floats(clip.right_rank), shares.right_rank), select(on, Floats(clip.right), shares.right),
              select(on, Floats(clip.left), shares.left), select(on, Floats(clip.rest), shares.rest)};
  }
}

inline void store_shares(const AngularTables& tables, const Shares (&shares)[angular_vectors],
                         const Planes<float>& weights, std::size_t first) {
  const Floats zero(0.0f);
  const std::size_t ring_count = tables.ring_count;
  Floats rank = zero;
  Floats previous_rank(static_cast<float>(ring_count) - 1);
  for (std::size_t place = 0; place < ring_count; ++place) {
    float* plane = plane_at(weights, tables.ring[place], first);
    for (std::size_t v = 0; v < angular_vectors; ++v) {
      const Floats as_left = select(shares[v].right_rank == previous_rank, shares[v].left, zero);
      select(shares[v].right_rank == rank, shares[v].right, as_left).store_unaligned(plane + v * lanes);
    }
    previous_rank = rank;
    rank += Floats(1.0f);
  }
  for (std::size_t place = 0; place < tables.unused_count; ++place) {
    float* plane = plane_at(weights, tables.unused[place], first);
    for (std::size_t v = 0; v < angular_vectors; ++v) zero.store_unaligned(plane + v * lanes);
  }
  // Without an idle clip, the rest goes to a plane that was written above.
  float* plane = plane_at(weights, tables.rest_clip, first);
  for (std::size_t v = 0; v < angular_vectors; ++v) {
    const Floats written = tables.has_idle ? zero : Floats::load_unaligned(plane + v * lanes);
    (written + shares[v].rest).store_unaligned(plane + v * lanes);
  }
}

template <std::size_t Registers>
std::size_t angular_blocks(const AngularTables& tables, const Batch& batch, const Planes<float>& weights) {
  assert(batch.count % angular_block == 0);
  std::size_t invalid = 0;
  for (std::size_t first = 0; first < batch.count; first += angular_block) {
    Directions direction[angular_vectors];
    Floats length[angular_vectors];
    Ints arc[angular_vectors];
    for (std::size_t v = 0; v < angular_vectors; ++v) {
      const Points p = load_inputs(batch, first + v * lanes, invalid);
      direction[v] = direction_of(p);
      length[v] = xsimd::sqrt(mul_add(p.x, p.x, p.y * p.y));
      arc[v] = Ints(0);
    }
    for (std::int32_t step = tables.arc_slots / 2; step > 0; step /= 2) {
      for (std::size_t v = 0; v < angular_vectors; ++v) {
        const Ints probe = arc[v] + Ints(step);
        arc[v] = select(look_up<Registers>(tables.key, probe) > direction[v].key, arc[v], probe);
      }
    }
    Shares shares[angular_vectors];
    for (std::size_t v = 0; v < angular_vectors; ++v) {
      shares[v] = shares_in_arc<Registers>(tables, arc[v], direction[v].offset, length[v]);
      match_hidden_clips(tables, batch, first + v * lanes, shares[v]);
    }
    store_shares(tables, shares, weights, first);
  }
  return invalid;
}

CROWDBLEND_FLATTEN inline std::size_t angular_dense(const void* erased, Batch batch, Planes<float> weights) {
  const auto& tables = *static_cast<const AngularTables*>(erased);
  const auto slots = static_cast<std::size_t>(tables.arc_slots);
  if (slots <= lanes) return angular_blocks<1>(tables, batch, weights);
  if (slots <= 2 * lanes) return angular_blocks<2>(tables, batch, weights);
  if (slots <= most_registers * lanes) return angular_blocks<most_registers>(tables, batch, weights);
  return angular_blocks<AngularTables::max_arcs / lanes>(tables, batch, weights);
}

}  // namespace
}  // namespace crowdblend::detail::with_xsimd
