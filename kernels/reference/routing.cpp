#include <bit>
#include <utility>

#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

// The reference has no sparse kernels, so its candidates are a plane for each clip.

std::size_t route(const Candidates& candidates, std::uint32_t clip, const Visitors& from, const Visitors& to) {
  std::size_t size = 0;
  for (std::size_t i = 0; i < from.size; ++i) {
    const float share = candidates.planes.weights[clip][i] * from.shares[i];
    if (share == 0) continue;
    to.characters[size] = from.characters[i];
    to.shares[size++] = share;
  }
  return size;
}

/// A place is the bits of its weight, and then its leaf.
std::uint32_t* podium_of(const Podiums& podiums, std::size_t character) {
  return podiums.rows + character * 2 * podium_places(podiums.slots);
}

void offer(const Candidates& candidates, const LeafTable& table, const Visitors& visitors, const Podiums& podiums) {
  for (std::size_t i = 0; i < visitors.size; ++i) {
    for (std::size_t clip = 0; clip < candidates.count; ++clip) {
      auto leaf = std::bit_cast<std::uint32_t>(table.leaves[clip]);
      auto weight = std::bit_cast<std::uint32_t>(candidates.planes.weights[clip][i] * visitors.shares[i]);
      std::uint32_t* place = podium_of(podiums, visitors.characters[i]);
      for (std::size_t slot = 0; slot < podiums.slots && leaf != UINT32_MAX; ++slot, place += 2) {
        if (weight > place[0] || (weight == place[0] && leaf < place[1]))
          std::swap(weight, place[0]), std::swap(leaf, place[1]);
      }
    }
  }
}

void read_podiums(const Podiums& podiums, std::size_t count, ClipWeights wanted) {
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint32_t* places = podium_of(podiums, i);
    double sum = 0;
    for (std::size_t slot = 0; slot < podiums.slots; ++slot) sum += std::bit_cast<float>(places[2 * slot]);
    for (std::size_t slot = 0; slot < podiums.slots; ++slot) {
      wanted.weights[slot][i] = static_cast<float>(std::bit_cast<float>(places[2 * slot]) / sum);
      wanted.clips[slot][i] = places[2 * slot + 1];
    }
  }
}

}  // namespace

const RoutingKernels routing{2, route, offer, read_podiums};

}  // namespace crowdblend::detail::reference
