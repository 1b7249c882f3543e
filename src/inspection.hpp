// What the core offers to the project's own tools, `check` and the benchmarks, beyond the public API. It is not
// installed and promises nothing to users. Those tools include no other private header of the core.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "crowdblend/blend_space.hpp"
#include "crowdblend/blend_tree.hpp"

namespace crowdblend::inspection {

/// Indices of clips.
using Triangle = std::array<std::uint32_t, 3>;

/// The thresholds of the algorithms' definitions.
struct Tolerances {
  /// `angular` takes a clip nearer than this to the origin for the idle.
  float distance;
  /// Radians. Directions closer than this are one.
  double angle;
};
Tolerances tolerances();

/// The clips' positions as the algorithm sees them: after `normalize_axes`, and with y = 0 in a `linear` space.
/// `desc` is part of a tree that was built, and is neither `direct` nor `states`.
std::vector<Vec2> seen_positions(const BlendSpaceDesc& desc);

/// The triangles that a `triangulated` space blends in, given or made. None for another algorithm.
std::vector<Triangle> triangles_of(const BlendSpace& space);

/// Whether two triangles, wound either way, have an area in common. Exact.
bool overlap(std::span<const Vec2> positions, Triangle a, Triangle b);

/// Radians from a to b, in (-pi, pi], as the builders of rings find it; 0 if either is zero.
double signed_angle(Vec2 a, Vec2 b);

/// The space whose parameters a crowd takes as its movement, unless it is given others.
struct MovingSpace {
  /// Part of the tree's description. Null if no state is a space.
  const BlendSpaceDesc* desc = nullptr;
  /// The state that it is, in a tree that has states.
  std::optional<std::size_t> state{};
};
MovingSpace moving_space(const BlendTree& tree);

/// As build errors word them: `clip 2 ("walk")` and `(0.5, 1)`.
std::string clip_label(const BlendSpaceDesc& desc, std::size_t clip);
std::string to_text(Vec2 position);

}  // namespace crowdblend::inspection
