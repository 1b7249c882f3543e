// How far one crowd's frame is from another's. Clips are matched by leaf, whichever slots they have.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bench/plain_frame.hpp"

namespace crowdblend::bench {

struct Sample {
  std::uint32_t leaf;
  float weight;
  float time;
};

/// All that a frame says of one character. What the crowd does not give is 0.
struct Outputs {
  float phase = 0;
  float duration = 0;
  /// One for each leaf.
  std::vector<float> weights{};
  /// The slots that are not spare, heaviest first.
  std::vector<Sample> samples{};
  float progress = 0;
  Vec2 facing{};
  Vec2 root_motion{};
  std::uint32_t events = 0;
};

Outputs outputs_of(const Crowd& crowd, std::size_t index);
Outputs outputs_of(const PlainWalkers& walkers, std::size_t index, std::size_t leaves);

/// The largest difference, with times in cycles and root motion in m/s. Other events count as 1, and NaN as infinite.
double difference(const Outputs& actual, const Outputs& expected, std::span<const Leaf> leaves);

/// Sums up each character's difference() as an "error". When slots are short, rounding can give one to another leaf, or
/// free it a frame later, and the character then plays other clips. So if `may_stray`, those beyond 1e-4 are counted
/// apart as "strays", with the "farthest" that any went.
Facts agreement(std::vector<double> differences, bool may_stray);

/// The size of a crowd on the `reference` kernel.
inline constexpr std::size_t checked_in_frame = 1000;

/// For two crowds of a scene that have just warmed up.
template <class Expected, class Subject>
Facts agreement_with(const Expected& reference, const Subject& crowd, const Scene& scene) {
  std::vector<double> differences(reference.size());
  for (std::size_t i = 0; i < reference.size(); ++i) {
    differences[i] = difference(crowd.outputs(i), reference.outputs(i), scene.tree.leaves());
  }
  return agreement(std::move(differences), scene.desc.playing > 0);
}

}  // namespace crowdblend::bench
