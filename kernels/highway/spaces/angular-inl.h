// Angle bracketing over a precomputed ring.
//
// Within a cell, the share of a side is linear in the arctangent of the input's ratio, so the tables absorb all that
// depends on the octant.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/angles-inl.h"
#include "kernels/highway/spaces/ring-inl.h"
#include "kernels/tables/ring.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

template <bool InRegisters>
struct AngularSteps {
  struct Measured {
    Direction direction;
    Floats length;
  };

  struct Weighed {
    Floats sides;
    /// The second side's share of the ring's weight.
    Floats share;
    /// The input's length over the mix of the two radii. Up to 1, it is the ring's weight.
    Floats reach;
  };

  HWY_INLINE Measured measure(const Points& p) const { return {direction_of(p), length(p)}; }

  struct Located {
    Ints cell;
    Floats angle;
    /// 0 where the rest clip plays alone.
    Floats length;
  };

  HWY_INLINE Located locate(const Measured& in) const {
    return {find_cell(tables.ring, in.direction), atan_of_ratio(in.direction.ratio),
            keep(in.length > tables.rest_radius, in.length)};
  }

  HWY_INLINE Weighed weigh(const Located& in) const {
    const auto [slope, base, first_radius, second_radius, sides] = look_up<InRegisters, 5>(tables.rows, in.cell);
    const Floats share = clamp_to_unit(mul_add(in.angle, slope, base));
    if (!tables.ring.has_centre) return {sides, share, keep(in.length > 0.0f, Floats(1.0f))};
    const Floats radius = mul_add(share, second_radius, (1.0f - share) * first_radius);
    return {sides, share, in.length / radius};
  }

  template <class Out>
  HWY_INLINE void write(const Weighed& in, Out out) const {
    const Floats reach = at_most_one(in.reach);
    const Floats second = in.share * reach;
    store_ring(tables.ring, {in.sides, reach - second, second, 1.0f - reach}, out);
  }

  const AngularTables& tables;
};

constexpr AlgorithmKernels angular_entry = ring_kernels<AngularSteps, AngularTables>;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> angular = CROWDBLEND_PER_TARGET(angular_entry);
}  // namespace crowdblend::detail::highway
#endif
