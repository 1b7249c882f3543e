// The kernels that route characters through a tree, and find the few clips that each one wants.
#pragma once

#include "kernels/stages.hpp"

namespace crowdblend::detail {

/// The characters of a run that give one space of a tree any weight, and that weight. Past `size`, the planes are
/// padded to whole blocks with a spare character of no weight.
struct Visitors {
  std::uint32_t* characters;
  float* shares;
  std::size_t size;
};

/// A space's weights for its visitors.
struct Candidates {
  /// Without `clips`, there is a plane for each clip.
  ClipWeights planes;
  std::size_t count;
};

/// The leaf of each of a space's clips, as the bits of a float; -1 for a clip that is not to be offered. Padded to
/// `register_entries`.
struct LeafTable {
  const float* leaves;
  std::size_t size;
};

/// A row of words for each character, with its heaviest leaves so far. A row of zeros has none.
struct Podiums {
  std::uint32_t* rows;
  std::size_t slots;
  std::size_t leaf_count;
};

/// Places on a podium come in fours.
constexpr std::size_t podium_places(std::size_t slots) { return slots <= 4 ? 4 : 8; }

struct RoutingKernels {
  /// Words of a podium's row for each place.
  std::size_t words_per_place;
  /// Lists the visitors that give `clip` any weight, without padding.
  std::size_t (*route)(const Candidates& candidates, std::uint32_t clip, const Visitors& from, const Visitors& to);
  /// Puts the visitors' candidates, times their shares, on their podiums. Ties go to the lower leaf.
  void (*offer)(const Candidates& candidates, const LeafTable& table, const Visitors& visitors, const Podiums& podiums);
  /// Writes what is on the podiums, renormalised.
  void (*read)(const Podiums& podiums, std::size_t count, ClipWeights wanted);
};

}  // namespace crowdblend::detail
