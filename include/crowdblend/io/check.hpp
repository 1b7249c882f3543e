// Finds what in a tree will pop or never play. Link crowdblend::io.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "crowdblend/blend_tree.hpp"

namespace crowdblend::io {

/// The numbers are stable, and later releases may add more. Each is a warning unless it says that it is a hint. The
/// directional algorithms are `angular`, `simple_directional` and `freeform_directional`. The kinds that concern
/// positions do not apply to `direct` and `states` spaces, which have none.
enum class WarningKind {
  /// A directional space has no clip at the origin. It is a hint unless the space is the root and has a gait: a
  /// repeating clip with a `velocity`, or with walk, jog, run, sprint or strafe in its name.
  no_idle = 0,
  /// A clip of a directional space just misses the origin: its radius is under 0.15 of the next clip's, or under 0.5
  /// if its name has "idle".
  idle_off_origin = 1,
  /// Neighbouring directions of a directional space are 180° or more apart. It is a hint if all clips go in one
  /// direction, or in that and its opposite.
  wide_gap = 2,
  /// Clips are closer than 1e-5 of the layout's size, and are not equal thresholds with split ties.
  coincident_clips = 3,
  /// Clips of an `angular` or `simple_directional` space lie within 1° of one direction.
  shared_direction = 4,
  /// A clip gets no weight at its own position, in any triangle, or anywhere on a grid over the space.
  never_plays = 5,
  /// Given triangles overlap.
  overlapping_triangles = 6,
  /// The clips span 10 times as much on one axis as on the other, without `normalize_axes`, in a space that is not
  /// `linear` or `bilinear`. It is a hint, since it is what the animator saw.
  uneven_axes = 7,
  /// The parameter that chooses the state is also an input of a space inside a state.
  shared_state_parameter = 8,
  /// Two events of the tree have names that differ only in case, spacing, full stops, accents or letter width. It has
  /// no `path` or `clips`.
  similar_event_names = 9,
};

struct Warning {
  WarningKind kind = WarningKind::no_idle;
  /// The indices of the clips that lead from the root to the space; empty for the root.
  std::vector<std::size_t> path{};
  /// The indices, in that space, of the clips concerned.
  std::vector<std::size_t> clips{};
  /// Names the space, the clips and a remedy.
  std::string message{};
  /// The layout is often made like this on purpose, so a pipeline should show it but not fail on it.
  bool hint = false;
};

/// Checks every space, depth first. One that is nested in several places is checked at the first.
[[nodiscard]] std::vector<Warning> check_tree(const BlendTree& tree);

}  // namespace crowdblend::io
