#include <cassert>

#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

struct Place {
  std::uint32_t clip = 0;
  double weight = 0;
};

/// The nine heaviest, heaviest first and ties to the lower index.
std::array<Place, 9> heaviest(Planes<const float> weights, std::size_t clip_count) {
  std::array<Place, 9> places;
  for (std::uint32_t clip = 0; clip < clip_count; ++clip) {
    const Place next{clip, *weights[clip]};
    const auto at = std::find_if(places.begin(), places.end(), [&](Place place) { return next.weight > place.weight; });
    if (at == places.end() || next.weight < lightest_active) continue;
    std::move_backward(at, places.end() - 1, places.end());
    *at = next;
  }
  return places;
}

void from_planes(Planes<const float> weights, std::size_t clip_count, std::size_t count, const Ranking& wanted) {
  assert(wanted.slots >= 1 && wanted.slots <= max_active_clips);
  for (std::size_t i = 0; i < count; ++i) {
    const std::array<Place, 9> places = heaviest(weights.from(i), clip_count);
    const double next = places[wanted.slots].weight;
    const double cut = wanted.continuous && places[0].weight > next ? next : 0;
    double sum = 0;
    for (std::size_t s = 0; s < wanted.slots; ++s) sum += places[s].weight - cut;
    for (std::size_t s = 0; s < wanted.slots; ++s) {
      const auto weight = static_cast<float>(sum > 0 ? (places[s].weight - cut) / sum : 0);
      wanted.out.weights[s][i] = weight;
      wanted.out.clips[s][i] = weight > 0 ? places[s].clip : 0;
    }
  }
}

}  // namespace

const RankKernels ranking{from_planes, nullptr};

}  // namespace crowdblend::detail::reference
