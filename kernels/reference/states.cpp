#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

bool names_state(float value, std::size_t state_count) { return value >= 0 && value < static_cast<float>(state_count); }

std::size_t weigh_states(const void* tables, Batch batch, Planes<float> weights) {
  const std::size_t state_count = static_cast<const Layout*>(tables)->positions.size();
  std::size_t invalid = 0;
  for (std::size_t i = 0; i < batch.count; ++i) {
    const bool valid = names_state(batch.x[i], state_count);
    if (!valid) ++invalid;
    const std::size_t state = valid ? static_cast<std::size_t>(batch.x[i]) : 0;
    for (std::size_t clip = 0; clip < state_count; ++clip) weights[clip][i] = clip == state ? 1 : 0;
  }
  return invalid;
}

std::size_t changes(const float* wanted, const float* current, std::size_t state_count, std::size_t count,
                    std::uint32_t* changed) {
  std::size_t found = 0;
  for (std::uint32_t i = 0; i < count; ++i) {
    if (names_state(wanted[i], state_count) && std::floor(wanted[i]) != current[i]) changed[found++] = i;
  }
  return found;
}

float grown(double share, double growth) {
  return growth > 0 && share + growth >= 1.0 - end_slack ? 1 : static_cast<float>(share + growth);
}

void begin_fade(const float* seconds, std::size_t /*state_count*/, float dt, const FadePlanes& planes,
                std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const float fade = seconds[static_cast<std::size_t>(planes.states[i])];
    planes.growth[i] = dt >= fade ? 1 : dt / fade;
    const bool ends = grown(planes.shares[i], planes.growth[i]) == 1;
    for (std::size_t slot = 0; slot < planes.slots; ++slot)
      planes.leaving[slot][i] = ends || planes.mix[slot][i] > 0 ? 0 : planes.weights[slot][i];
  }
}

void finish_fade(const FadePlanes& planes, bool waits, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    bool grows = !waits;
    for (std::size_t slot = 0; slot < planes.slots; ++slot) grows = grows || planes.mix[slot][i] > 0;
    const double before = planes.shares[i];
    const double share = planes.shares[i] = grown(before, grows ? planes.growth[i] : 0);
    const double shrink = share < 1 ? (1 - share) / (1 - before) : 0;
    for (std::size_t slot = 0; slot < planes.slots; ++slot)
      planes.weights[slot][i] = static_cast<float>(planes.mix[slot][i] * share + planes.leaving[slot][i] * shrink);
  }
}

}  // namespace

const AlgorithmKernels states{.dense = weigh_states};
const FadeKernels fades{changes, begin_fade, finish_fade};

}  // namespace crowdblend::detail::reference
