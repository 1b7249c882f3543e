// Blending to target, the shared phase, and clip times.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/playback.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS (lanes == 1 ? 1 : 16 / lanes)
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/lookup-inl.h"
#include "kernels/highway/normalize-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// Sums this near 1 are left alone, so that weights that have reached their targets keep their bits.
constexpr float sum_slack = 1e-6f;

/// The factor is a rounding too large, so that a clip that is left alone gets exactly 1.
HWY_INLINE void renormalize(Planes<float> weights, std::size_t clip_count, const Floats& sum) {
  const Mask off = abs(sum - 1.0f) > sum_slack;
  if (!any(off)) return;
  const Floats scale = select(off, (1 + 0x1p-23f) / max(sum, 1e-30f), 1.0f);
  for (std::size_t clip = 0; clip < clip_count; ++clip) store(weights[clip], min(load(weights[clip]) * scale, 1.0f));
}

/// The share of each character's way that is left after a `linear` step.
HWY_INLINE Floats share_left(const BlendPlanes& planes, std::size_t i, float progress) {
  if (progress == 0) return 1.0f;
  ClipSum twice_distance;
  for (std::size_t clip = 0; clip < planes.clip_count; ++clip) {
    twice_distance.add(clip, abs(load(planes.targets[clip] + i) - load(planes.weights[clip] + i)));
  }
  // The last step also takes up the rounding of those before, so that a change is done on time.
  const Floats way = twice_distance.total();
  return keep(way > 2 * progress + 8e-6f, 1.0f - 2 * progress / way);
}

template <BlendStep::Kind Kind>
void blend_as(const BlendStep step, const BlendPlanes planes, std::size_t count) {
  const float heaviest = step.normalized ? 1 : max_input;
  for (std::size_t i = 0; i < count; i += block) {
    const Floats left = Kind == BlendStep::Kind::linear ? share_left(planes, i, static_cast<float>(step.progress))
                                                        : static_cast<float>(1 - step.progress);
    ClipSum sum;
    const Planes<const float> targets = planes.targets.from(i);
    const Planes<float> weights = planes.weights.from(i);
    const Planes<float> rates = Kind == BlendStep::Kind::spring ? planes.rates.from(i) : weights;
#pragma GCC unroll 16
    for (std::size_t clip = 0; clip < planes.clip_count; ++clip) {
      const Floats target = load(targets[clip]);
      const Floats offset = load(weights[clip]) - target;
      const Floats least = keep(equal(target, 0.0f), Floats(faded_out));
      Floats weight = mul_add(offset, left, target);
      if constexpr (Kind == BlendStep::Kind::lerp) weight = drop(weight < least, weight);
      if constexpr (Kind == BlendStep::Kind::spring) {
        const Floats rate = load(rates[clip]);
        weight = mul_add(offset, step.offset_from_offset, mul_add(rate, step.offset_from_rate, target));
        // A spring that is retargeted can swing below 0, where it stops.
        const Mask stops = weight < least;
        weight = drop(stops, weight);
        store_output(rates[clip], drop(stops, mul_add(offset, step.rate_from_offset, rate * step.rate_from_rate)));
      }
      weight = min(weight, heaviest);
      store_output(weights[clip], weight);
      sum.add(clip, weight);
    }
    if (step.normalized) renormalize(weights, planes.clip_count, sum.total());
  }
}

void blend(const BlendStep& step, BlendPlanes planes, std::size_t count) {
  using Kind = BlendStep::Kind;
  if (step.kind == Kind::lerp) return blend_as<Kind::lerp>(step, planes, count);
  if (step.kind == Kind::linear) return blend_as<Kind::linear>(step, planes, count);
  blend_as<Kind::spring>(step, planes, count);
}

/// In [0, 1), and 0 for anything that is not finite.
HWY_INLINE Floats fraction(const Floats& value) {
  const Floats part = value - floor(value);
  return keep(part < 1.0f, part);
}

void advance(const Timing& timing, float dt, Planes<const float> weights, std::size_t count, float* phases,
             float* durations) {
  for (std::size_t i = 0; i < count; i += block) {
    Floats seconds = 0.0f;
    Floats counted = 0.0f;
    std::size_t leaf = 0;
    for (const Timing::Cycle& cycle : timing.cycles) {
      const Floats weight = load(weights[leaf++] + i);
      seconds = mul_add(weight, cycle.seconds, seconds);
      counted = mul_add(weight, cycle.counts, counted);
    }
    const Floats duration = keep(counted > 0.0f, seconds / counted);
    store_output(durations + i, duration);
    store_output(phases + i, fraction(load(phases + i) + fraction(dt / duration)));
  }
}

void times(const Timing& timing, const float* phases, const std::uint32_t* clips, std::size_t count, float* out) {
  const std::size_t leaves = timing.clips.size();
  const float* durations = timing.signed_durations.data();
  const float* offsets = timing.signed_offsets.data();
  const bool plain = timing.plain;
  for (std::size_t i = 0; i < count; i += block) {
    const Ints leaf = min_unsigned(load(clips + i), index_of(leaves - 1));
    const Floats duration = look_up(durations, leaves, leaf);
    const Floats phase = load(phases + i);
    if (plain) {
      store_output(out + i, phase * duration);
      continue;
    }
    const Floats offset = look_up(offsets, leaves, leaf);
    const Floats played = select_negative(offset, Floats(0.0f), select_negative(duration, -phase, phase));
    store_output(out + i, fraction(played + abs(offset)) * abs(duration));
  }
}

constexpr PlaybackKernels entry{blend, advance, times};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<PlaybackKernels> playback = CROWDBLEND_PER_TARGET(entry);
}  // namespace crowdblend::detail::highway
#endif
