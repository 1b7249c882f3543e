// Cross-fades between states.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/simd/lookup-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

std::size_t changes(const float* wanted, const float* states, std::size_t state_count, std::size_t count,
                    std::uint32_t* changed) {
  std::size_t found = 0;
  for (std::size_t i = 0; i < count; i += block) {
    const Floats value = load(wanted + i);
    const Floats state = load(states + i);
    const Mask valid = (value >= 0.0f) & (value < static_cast<float>(state_count));
    for (const std::size_t character : Lanes(valid & ((value < state) | (value >= state + 1.0f)), i))
      changed[found++] = static_cast<std::uint32_t>(character);
  }
  return found;
}

HWY_INLINE Floats grown(const Floats& share, const Floats& growth) {
  const Floats next = share + growth;
  return select((next >= 1 - end_slack) & (growth > 0.0f), 1.0f, next);
}

void begin(const float* fades, std::size_t state_count, float dt, const FadePlanes& given, std::size_t count) {
  const FadePlanes planes = given;
  for (std::size_t i = 0; i < count; i += block) {
    const Floats fade = look_up(fades, state_count, nearest_ints(load(planes.states + i)));
    const Floats growth = select(fade > dt, dt / fade, 1.0f);
    store(planes.growth + i, growth);
    const Mask goes_on = grown(load(planes.shares + i), growth) < 1.0f;
    for (std::size_t slot = 0; slot < planes.slots; ++slot)
      store(planes.leaving[slot] + i,
            keep(goes_on & equal(load(planes.mix[slot] + i), 0.0f), load(planes.weights[slot] + i)));
  }
}

void finish(const FadePlanes& given, bool waits, std::size_t count) {
  const FadePlanes planes = given;
  for (std::size_t i = 0; i < count; i += block) {
    Floats heaviest = waits ? 0.0f : 1.0f;
    if (waits) {
      for (std::size_t slot = 0; slot < planes.slots; ++slot) heaviest = max(heaviest, load(planes.mix[slot] + i));
    }
    const Floats before = load(planes.shares + i);
    const Floats share = grown(before, keep(heaviest > 0.0f, load(planes.growth + i)));
    const Floats shrink = keep(share < 1.0f, (1.0f - share) / (1.0f - before));
    store(planes.shares + i, share);
    for (std::size_t slot = 0; slot < planes.slots; ++slot)
      store(planes.weights[slot] + i,
            mul_add(load(planes.mix[slot] + i), share, load(planes.leaving[slot] + i) * shrink));
  }
}

constexpr FadeKernels fades_entry{changes, begin, finish};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<FadeKernels> fades = CROWDBLEND_PER_TARGET(fades_entry);
}  // namespace crowdblend::detail::highway
#endif
