// The kernels that route characters through a tree, and find the few clips that each one wants.
#pragma once

#include "kernels/stages.hpp"

namespace crowdblend::detail {

/// The indices of a run's characters that give one space of a tree any weight, and that weight. Past `size`, the planes
/// are padded to whole blocks with a spare character of no weight.
struct IndexList {
  std::uint32_t* characters;
  float* shares;
  std::size_t size;
};

/// A space's weights for the characters of its index list.
struct Candidates {
  /// Without `clips`, there is a plane for each clip.
  ClipWeights planes;
  std::size_t count;
};

/// An integer for each of a space's clips, as the bits of a float. Padded to `register_entries`.
struct ClipTable {
  const float* entries;
  std::size_t size;
};

/// A row of words for each character, with its top k so far: its `slots` heaviest leaves. A row of zeros has none.
struct TopKRows {
  std::uint32_t* rows;
  std::size_t slots;
  std::size_t leaf_count;
};

/// A leaf with a smaller target is not wanted. Rounding leaves such targets, as in the sideways part of a velocity that
/// a facing follows, and each would take a slot that a real clip may need.
inline constexpr float lightest_wanted = 4e-6f;

/// The places in a row, which come in fours.
constexpr std::size_t top_k_places(std::size_t slots) { return slots <= 4 ? 4 : 8; }

struct RoutingKernels {
  /// Words of a top k row for each place.
  std::size_t words_per_place;
  /// Lists the characters of `from` that give `clip` any weight, without padding.
  std::size_t (*route)(const Candidates& candidates, std::uint32_t clip, const IndexList& from, const IndexList& to);
  /// Moves the weight of each clip to the one that `table` names, for the first `count` characters.
  void (*merge)(const Candidates& candidates, const ClipTable& table, std::size_t count);
  /// Inserts each listed character's candidates, times its share, into its top k. `table` has each clip's leaf, or -1
  /// if it is not to be offered. Ties go to the lower leaf.
  void (*offer)(const Candidates& candidates, const ClipTable& table, const IndexList& list, const TopKRows& top_k);
  /// Writes each character's top k, renormalised, without those under `lightest_wanted`.
  void (*read)(const TopKRows& top_k, std::size_t count, ClipWeights wanted);
};

}  // namespace crowdblend::detail
