// From world velocities to inputs.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/inputs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

HWY_INLINE void store_points(PlanePair<float> out, std::size_t i, const Points& p) {
  store(out.x + i, p.x);
  store(out.y + i, p.y);
}

std::size_t to_local(Batch velocity, PlanePair<const float> facing, float scale, float if_invalid,
                     PlanePair<float> out) {
  std::size_t invalid_count = 0;
  for (std::size_t i = 0; i < velocity.count; i += block) {
    const Points v = load_points(velocity, i);
    const Points f{load(facing.x + i), load(facing.y + i)};
    // The cross product is not fused, so that walking straight ahead has no sideways part.
    const Points local{(v.x * f.y - v.y * f.x) * scale, mul_add(v.x, f.x, v.y * f.y) * scale};
    const Mask invalid = beyond(max(max(magnitude_bits(v), magnitude_bits(f)), magnitude_bits(local)), max_input);
    invalid_count += count_lanes(invalid);
    store_points(out, i, select(invalid, Points{if_invalid, if_invalid}, local));
  }
  return invalid_count;
}

std::size_t follow(const Turn& step, Batch velocity, PlanePair<float> facing) {
  const auto turn = step.derived;
  const bool turns_at_once = turn.cosine <= -1;
  InputReader inputs(velocity);
  for (std::size_t i = 0; i < velocity.count; i += block) {
    const Points v = inputs.read(i);
    const Points f{load(facing.x + i), load(facing.y + i)};
    const Floats size = squared_length(f.x, f.y);
    const Mask known = (size > 0.25f) & (size < 4.0f);

    // The sine of what is left of the step after turning all the way.
    const Floats across = f.x * v.y - f.y * v.x;
    const Floats slack = mul_add(f.x, v.x, f.y * v.y) * turn.sine - abs(across) * turn.cosine;
    const Mask falls_short = turns_at_once ? no_lanes() : known & (slack <= 0.0f);
    const Floats sine = select(across < 0.0f, Floats(-turn.sine), Floats(turn.sine));
    const Points turned{neg_mul_add(f.y, sine, f.x * turn.cosine), mul_add(f.x, sine, f.y * turn.cosine)};
    const Points heading = select(falls_short, turned, v);

    const Mask moves = length(v) > std::max(step.given.min_speed, 1e-12f);
    const Floats norm = length(heading);
    store_points(facing, i,
                 select(moves, Points{heading.x / norm, heading.y / norm}, Points{keep(known, f.x), keep(known, f.y)}));
  }
  return inputs.invalid_count();
}

HWY_INLINE Points shaped(DeadZone zone, Points p) {
  const Floats size = length(p);
  if (zone.length != InputLength::keep) {
    const Floats excess = zone.length == InputLength::unit ? size : max(size, 1.0f);
    p = {p.x / excess, p.y / excess};
  }
  const Mask outside = size >= std::max(zone.radius, 1e-12f);
  return {keep(outside, p.x), keep(outside, p.y)};
}

std::size_t dead_zone(DeadZone zone, Batch batch, float if_invalid, PlanePair<float> out) {
  std::size_t invalid_count = 0;
  for (std::size_t i = 0; i < batch.count; i += block) {
    const Points p = load_points(batch, i);
    const Mask invalid = beyond(magnitude_bits(p), max_input);
    Points result = shaped(zone, p);
    if (HWY_UNLIKELY(any(invalid))) {
      invalid_count += count_lanes(invalid);
      result = select(invalid, Points{if_invalid, if_invalid}, result);
    }
    store_points(out, i, result);
  }
  return invalid_count;
}

std::size_t smooth(float speed, float dt, const AxisMap& given, const float* targets, std::size_t count,
                   float* values) {
  const float share = speed * dt;
  const AxisMap axis = given;
  const float period = axis.max - axis.min;
  InputReader inputs({targets, targets, count});
  for (std::size_t i = 0; i < count; i += block) {
    const Floats target = inputs.read(i).x;
    const Floats stored = load(values + i);
    const Floats value = select(abs(stored) <= max_input, stored, target);
    Floats gap = target - value;
    if (axis.wrap) gap = neg_mul_add(floor(gap / period + 0.5f), period, gap);
    const Floats next = share < 1 ? mul_add(gap, share, value) : target;
    store(values + i, axis.wrap ? wrap(next, axis) : next);
  }
  return inputs.invalid_count();
}

constexpr ConditioningKernels conditioning_entry{to_local, follow, dead_zone, smooth};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<ConditioningKernels> conditioning = CROWDBLEND_PER_TARGET(conditioning_entry);
}  // namespace crowdblend::detail::highway
#endif
