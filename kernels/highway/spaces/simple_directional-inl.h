// Unity's Simple Directional: the input as a sum of the two clips around it.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/spaces/ring-inl.h"
#include "kernels/tables/ring.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// a x b to within two roundings of the result, however much cancels. In a narrow sector nearly all of it does.
HWY_INLINE Floats accurate_cross(const Points& a, const Points& b) {
#if HWY_NATIVE_FMA
  const Floats rounded = a.y * b.x;
  return neg_mul_add(a.y, b.x, rounded) - neg_mul_add(a.x, b.y, rounded);
#else
  float in[4][block];
  store(in[0], a.x);
  store(in[1], b.y);
  store(in[2], a.y);
  store(in[3], b.x);
  for (std::size_t i = 0; i < block; ++i)
    in[0][i] = static_cast<float>(double{in[0][i]} * in[1][i] - double{in[2][i]} * in[3][i]);
  return load(in[0]);
#endif
}

template <bool InRegisters>
struct DirectionalSteps {
  struct Measured {
    Direction direction;
    Points input;
  };

  /// Cross products, in proportion to the sides' weights.
  struct Crosses {
    Floats sides;
    Floats first;
    Floats second;
    /// The sum at which they fill 1.
    Floats full;
  };

  struct Weighed {
    Floats sides;
    Floats first;
    Floats both;
  };

  HWY_INLINE Measured measure(const Points& p) const { return {direction_of(p), p}; }

  HWY_INLINE Crosses crosses_in(const Ints& row, const Points& p) const {
    const auto [a_x, a_y, b_x, b_y, full, sides] = look_up<InRegisters, 6>(tables.rows, row);
    return {sides, accurate_cross(p, {a_x, a_y}), accurate_cross({b_x, b_y}, p), full};
  }

  /// Gives the sector after a gap all the inputs strictly inside it. A gap has no vectors to show that they are past
  /// it.
  HWY_INLINE Ints claimed(const Sector& sector, const Points& p, const Ints& row) const {
    const Mask inside = (accurate_cross({sector.start.x, sector.start.y}, p) > 0.0f) &
                        (accurate_cross(p, {sector.end.x, sector.end.y}) > 0.0f);
    return select(inside, index_of(sector.row), row);
  }

  struct Located {
    Ints row;
    Points input;
  };

  HWY_INLINE Located locate(const Measured& in) const {
    Ints row = find_cell(tables.ring, in.direction);
    if (tables.cell_count > 0) row = bits_of(look_up(tables.row_of_cell.data(), tables.cell_count, row));
    if (HWY_UNLIKELY(tables.after_gap)) row = claimed(*tables.after_gap, in.input, row);
    return {row, in.input};
  }

  HWY_INLINE Weighed weigh(const Located& in) const {
    Crosses crosses = crosses_in(in.row, in.input);
    // The search leaves an input that is a rounding past a clip in the sector before it. The weights of a narrow sector
    // are too steep to be stretched even that far.
    if (const Mask past = min(crosses.first, crosses.second) < 0.0f; HWY_UNLIKELY(any(past)))
      crosses = crosses_in(select(past, shift_right<16>(bits_of(crosses.sides)), in.row), in.input);
    const Floats first = at_least_zero(crosses.first);
    const Floats sum = first + at_least_zero(crosses.second);
    const Floats whole = max(sum, crosses.full);
    return {crosses.sides, first / whole, sum / whole};
  }

  template <class Out>
  HWY_INLINE void write(const Weighed& in, Out out) const {
    const Ring& ring = tables.ring;
    const Floats rest = 1.0f - in.both;
    store_ring(ring, {in.sides, in.first, in.both - in.first, ring.has_centre ? rest : 0.0f}, out);
    if constexpr (std::is_same_v<Out, Planes<float>>) {
      if (ring.has_centre) return;
      const Floats share = rest / static_cast<float>(ring.clip_count);
      for (std::size_t clip = 0; clip < ring.clip_count; ++clip) store(out[clip], load(out[clip]) + share);
    }
  }

  const SimpleDirectionalTables& tables;
};

constexpr AlgorithmKernels simple_directional_entry = ring_kernels<DirectionalSteps, SimpleDirectionalTables>;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> simple_directional = CROWDBLEND_PER_TARGET(simple_directional_entry);
}  // namespace crowdblend::detail::highway
#endif
