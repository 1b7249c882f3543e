#include <bit>
#include <cassert>
#include <utility>

#include "kernels/reference/formula.hpp"
#include "kernels/reference/kernels.hpp"

namespace crowdblend::detail::reference {
namespace {

// The reference has no sparse kernels, so its candidates are a plane for each clip.

std::size_t route(const Candidates& candidates, std::uint32_t clip, const IndexList& from, const IndexList& to) {
  assert(candidates.planes.clips.data == nullptr);
  std::size_t size = 0;
  for (std::size_t i = 0; i < from.size; ++i) {
    const float share = candidates.planes.weights[clip][i] * from.shares[i];
    if (share == 0) continue;
    to.characters[size] = from.characters[i];
    to.shares[size++] = share;
  }
  return size;
}

void merge_clips(const Candidates& candidates, const ClipTable& table, std::size_t count) {
  const Planes<float> weights = candidates.planes.weights;
  for (std::size_t clip = 0; clip < candidates.count; ++clip) {
    const auto first = std::bit_cast<std::uint32_t>(table.entries[clip]);
    if (first == clip) continue;
    for (std::size_t i = 0; i < count; ++i) weights[first][i] += std::exchange(weights[clip][i], 0.0f);
  }
}

/// A place is the bits of its weight, and then its leaf.
std::uint32_t* row_of(const TopKRows& top_k, std::size_t character) {
  return top_k.rows + character * 2 * top_k_places(top_k.slots);
}

void offer(const Candidates& candidates, const ClipTable& table, const IndexList& list, const TopKRows& top_k) {
  assert(candidates.planes.clips.data == nullptr);
  for (std::size_t i = 0; i < list.size; ++i) {
    for (std::size_t clip = 0; clip < candidates.count; ++clip) {
      auto leaf = std::bit_cast<std::uint32_t>(table.entries[clip]);
      if (leaf == UINT32_MAX) continue;
      auto weight = std::bit_cast<std::uint32_t>(candidates.planes.weights[clip][i] * list.shares[i]);
      std::uint32_t* place = row_of(top_k, list.characters[i]);
      for (std::size_t slot = 0; slot < top_k.slots; ++slot, place += 2) {
        if (weight > place[0] || (weight == place[0] && leaf < place[1])) {
          std::swap(weight, place[0]);
          std::swap(leaf, place[1]);
        }
      }
    }
  }
}

void read_top_k(const TopKRows& top_k, std::size_t count, ClipWeights wanted) {
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint32_t* places = row_of(top_k, i);
    const auto weight_of = [&](std::size_t slot) {
      const auto weight = std::bit_cast<float>(places[2 * slot]);
      return weight < lightest_wanted ? 0.0 : weight;
    };
    double sum = 0;
    for (std::size_t slot = 0; slot < top_k.slots; ++slot) sum += weight_of(slot);
    for (std::size_t slot = 0; slot < top_k.slots; ++slot) {
      wanted.weights[slot][i] = static_cast<float>(weight_of(slot) / sum);
      wanted.clips[slot][i] = places[2 * slot + 1];
    }
  }
}

}  // namespace

const RoutingKernels routing{2, route, merge_clips, offer, read_top_k};

}  // namespace crowdblend::detail::reference
