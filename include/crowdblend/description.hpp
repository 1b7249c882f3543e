// The editable description of a blend space, as an animator or a file gives it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace crowdblend {

/// The most clips in one space.
inline constexpr std::size_t max_clips = 256;
/// The most triangles that a description may give.
inline constexpr std::size_t max_triangles = 1024;
/// The largest magnitude of a clip coordinate or an axis bound.
inline constexpr float max_coordinate = 1e6f;
/// The largest magnitude of a valid input.
inline constexpr float max_input = 1e12f;
/// The most events in one clip, and the most different names of events in a tree.
inline constexpr std::size_t max_clip_events = 64;
inline constexpr std::size_t max_event_names = 32;

/// How an input becomes weights; docs/algorithms.md compares them and gives their formulas. The numbers are stable.
///
/// These rules complete the formulas. The input is x, and "first" means first in the list of clips.
///
/// `angular`
/// - Idle is the first clip less than 1e-4 from the origin, and other clips there get 0. Those further out form the
///   ring, but a clip is left off it if an earlier clip that is itself on the ring is less than 1e-4 rad away.
/// - Neighbours on the ring are blended however far apart they are. A lone ring clip serves every direction.
/// - At rest (|x| < 1e-4) idle plays alone, as it does when there is no ring.
/// - With no idle, the length of x has no effect, except that at rest the first clip of least radius plays, even if it
///   is not on the ring.
///
/// `idw`
/// - The first clip less than 1e-4 from x plays alone.
/// - Far from all n clips, the weights tend to 1/n. They still sum to 1 there, whereas DMotion stops dividing by the
///   sum about 100 * sqrt(n) units out.
///
/// `simple_directional`
/// - Two clips at (0, 0) are refused.
/// - At rest, and between neighbours that are 180 degrees or more apart, both neighbours' shares are 0. An input
///   exactly in a clip's direction counts that clip as its anticlockwise neighbour, so the two edges of such a gap
///   behave differently, as they do in Unity.
/// - Of clips in one direction only the first plays, as in `angular`. At the edge of a wide gap, rounding decides
///   whether the direction of the other is inside the gap: as floats, (3, 2.7) is a hair anticlockwise of (1, 0.9).
///
/// `freeform_cartesian` and `freeform_directional`
/// - Clips in one place ignore each other and get equal weights. If no clip has any influence, all share equally.
/// - In the directional band from p to q, the origin has no direction. For p at the origin, alpha is the angle from q
///   to x and beta is 0; for q at the origin, alpha is beta. Any other pair takes beta = alpha if its clips lie in one
///   direction, or if x is (0, 0).
///
/// `bilinear`
/// - Clips may come in any order, spacing may be uneven, and one row or column is enough. A missing or doubled node is
///   refused; `triangulated` takes such layouts.
///
/// `triangulated`
/// - In the Delaunay triangulation only the first of clips in one place takes part.
/// - Rounding moves clips off the lines that they were typed on: as floats, (0.1, 0.9) is not between (0, 1) and
///   (1, 0). So a clip counts as on a line if its distance from it is at most 5e-7 times the space's largest
///   coordinate, both taken after `normalize_axes`.
/// - If every clip is on the line through the two furthest apart, x is projected onto that line, and the clips on
///   either side share. Of clips that project to one point, the first takes part.
/// - A clip on an outer edge divides that edge, and the sliver between the two is dropped. From outside, x is projected
///   onto the whole edge, so the weights have no jump at any distance.
/// - A given triangle without area counts only as edges. Both rules for lines apply to the clips that given triangles
///   name, but no given triangle is split: if a clip lies along its edge without being its corner, the weights jump
///   across that edge.
/// - Some inputs are computed one at a time in double, which is much slower. They are those inside a very thin
///   triangle, where given triangles overlap, or outside a given outline that is not convex (a dent within the
///   tolerance for lines does not count). So are those on or beyond the edges of triangles that have two clips only a
///   few floats apart.
///
/// `linear`
/// - Thresholds need no order. Ties says which of equal ones plays.
///
/// `nearest`
/// - A tie goes to the first. Near ties are settled one at a time in double, which is much slower.
///
/// `states`
/// - An x that names no clip is invalid, and gives the first.
enum class Algorithm {
  angular = 0,               ///< The two clips around the input's direction, and idle (DMotion).
  idw = 1,                   ///< Every clip, by inverse squared distance (DMotion).
  simple_directional = 2,    ///< Unity's 2D Simple Directional.
  freeform_cartesian = 3,    ///< Unity's 2D Freeform Cartesian.
  freeform_directional = 4,  ///< Unity's 2D Freeform Directional.
  bilinear = 5,              ///< The four corners of a grid cell.
  triangulated = 6,          ///< The three corners of a triangle (Godot).
  linear = 7,                ///< The two clips around x on a line.
  nearest = 8,               ///< The closest clip alone (Godot's discrete mode).
  direct = 9,                ///< Each clip's weight is a parameter of its own. Only in a BlendTree.
  states = 10,  ///< The clip whose index is x, rounded down. A Crowd cross-fades between them. Only at the root.
};

/// Every algorithm, in the order above.
std::span<const Algorithm> algorithms() noexcept;

/// The enumerator's spelling, as used in files; empty for a value that is no enumerator.
std::string_view to_string(Algorithm algorithm) noexcept;

/// Which diagonal `triangulated` draws among four clips on one circle, and which of equal thresholds `linear` plays.
/// Unless they are `split`, that is the first.
enum class Ties {
  earlier = 0,  ///< The one that avoids the last listed of the four (Godot 4).
  later = 1,    ///< The one that touches it (Godot 3).
  split = 2,    ///< Only in `linear`: the first plays below the threshold, and the last on and above it (Unity).
};

/// What a clip does at its end.
enum class Loop {
  repeat = 0,
  once = 1,       ///< Holds its last frame.
  ping_pong = 2,  ///< Goes there and back, so its cycle is twice its duration.
};

struct Vec2 {
  float x = 0;
  float y = 0;

  bool operator==(const Vec2&) const = default;
};

/// The range of one input, in the units of the clip positions. Both bounds are finite and within ±1e6, and
/// min < max; anything else is refused.
struct Axis {
  float min = -1;
  float max = 1;
  /// Folds the input into [min, max), as for an angle. Otherwise it is clamped to [min, max].
  bool wrap = false;

  bool operator==(const Axis&) const = default;
};

/// A moment in a clip that a Crowd can report, such as a footfall.
struct ClipEvent {
  /// Not empty, or refused.
  std::string name{};
  /// A fraction of the clip's duration, in [0, 1], or refused.
  float at = 0;

  bool operator==(const ClipEvent&) const = default;
};

struct BlendSpaceDesc;

struct ClipDesc {
  /// Any text; used in messages and as a column name. Need not be unique.
  std::string name{};
  /// The input at which this clip plays alone. Finite and within ±1e6, or refused. `linear` reads only x, and
  /// `direct` and `states` neither.
  Vec2 position{};
  /// Seconds for one cycle at speed 1, in [0, 1e6], or refused. 0 is a still pose.
  float duration = 1;
  /// Playback rate within ±1e6, or refused. Negative plays backwards; speeds multiply down a tree.
  float speed = 1;
  /// Where in its cycle the clip is at phase 0, in cycles within ±1e6, or refused.
  float offset = 0;
  /// Passed through for the host's sampler.
  bool mirror = false;
  /// In a `direct` space, the parameter that is this clip's weight. Ignored elsewhere.
  std::string parameter{};
  /// A nested space that plays in place of a clip. Only a BlendTree accepts it.
  std::shared_ptr<const BlendSpaceDesc> space{};
  /// If false, the clip runs at its own pace and is left out of the blended duration. On a nested space, so is all of
  /// it.
  bool sync = true;
  /// On a nested space, it applies to each clip below that would repeat.
  Loop loop = Loop::repeat;
  /// How fast the clip covers ground at speed 1, in the movement's units: x to the right and y ahead. Finite and
  /// within ±1e6, and (0, 0) on a nested space, or refused.
  Vec2 velocity{};
  /// Up to 64, and none on a nested space, or refused.
  std::vector<ClipEvent> events{};
  /// In a `states` space, the seconds over which this state fades in: in [0, 1e6], or refused. Ignored elsewhere.
  float fade = 0.2f;
};

struct BlendSpaceDesc {
  /// Any text; used in messages.
  std::string name{};
  Algorithm algorithm = Algorithm::angular;
  /// The names of the x and y inputs. `linear` and `states` use only the first, and `direct` neither.
  std::array<std::string, 2> parameters{"x", "y"};
  /// 1 to 256, or refused. Outputs keep this order, and ties go to the clip listed first.
  std::vector<ClipDesc> clips{};
  /// For `triangulated`: up to 1,024 triples of clip indices. Empty means the Delaunay triangulation.
  std::vector<std::array<std::uint32_t, 3>> triangles{};
  Ties ties = Ties::earlier;
  /// The ranges of x and y. An axis without one is unbounded. `states` refuses them.
  std::array<std::optional<Axis>, 2> axes{};
  /// Divides inputs and positions by each axis's length: max - min or, without a range, the clips' extent.
  bool normalize_axes = false;
  /// For `direct`: divides the weights by their sum where that exceeds 1.
  bool normalize = false;
};

}  // namespace crowdblend
