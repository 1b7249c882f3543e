#include "crowdblend/io/check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <numbers>
#include <numeric>
#include <set>

#include "src/inspection.hpp"
#include "src/io/check/event_names.hpp"
#include "src/io/check/sampling.hpp"
#include "src/io/space_file/space_inputs.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace {

using Clips = std::vector<std::size_t>;

constexpr double degrees = 180 / std::numbers::pi;
/// The clip nearest to the origin is taken for an idle under this share of the next one's radius; under the second
/// share if its name says so.
constexpr double idle_radius = 0.15;
constexpr double named_idle_radius = 0.5;
/// Clips are in one place within this share of the layout's size, and in one direction within this many degrees.
constexpr double same_place = 1e-5;
constexpr double same_direction_degrees = 1;
constexpr float uneven_ratio = 10;

double distance(Vec2 a, Vec2 b) { return std::hypot(double{a.x} - b.x, double{a.y} - b.y); }

/// Whether the clip says that it is a loop that covers ground, which a dodge, an aim or a lean does not.
bool is_gait(const ClipDesc& clip) {
  if (clip.loop != Loop::repeat) return false;
  const std::string name = fold_name(clip.name);
  const auto is_named = [&](const char* gait) { return name.find(gait) != std::string::npos; };
  return clip.velocity != Vec2{} || std::ranges::any_of(std::array{"walk", "jog", "run", "sprint", "strafe"}, is_named);
}

class SpaceCheck {
 public:
  SpaceCheck(const BlendSpaceDesc& space, const Clips& path, std::string prefix, std::vector<Warning>& warnings)
      : space_(space),
        path_(path),
        prefix_(std::move(prefix)),
        warnings_(warnings),
        at_(inspection::seen_positions(space)) {}

  void run() {
    const bool has_ring = is(Algorithm::angular) || is(Algorithm::simple_directional);
    check_places();
    if (has_ring || is(Algorithm::freeform_directional)) {
      const Clips moving = check_idle();
      check_gaps(moving);
      if (has_ring) check_directions(moving);
    }
    check_silent_clips();
    if (is(Algorithm::triangulated)) check_triangles();
    if (!is(Algorithm::linear) && !is(Algorithm::bilinear)) check_scales();
  }

 private:
  bool is(Algorithm algorithm) const { return space_.algorithm == algorithm; }
  bool splits_ties() const { return is(Algorithm::linear) && space_.ties == Ties::split; }
  double radius(std::size_t clip) const { return distance(at_[clip], {}); }
  std::string label(std::size_t clip) const { return inspection::clip_label(space_, clip); }

  std::string labels(const Clips& clips) const {
    std::string text;
    for (const std::size_t& clip : clips)
      text += (text.empty() ? "" : &clip == &clips.back() ? " and " : ", ") + label(clip);
    return text;
  }

  void warn(WarningKind kind, Clips clips, const std::string& message, bool hint = false) {
    warnings_.push_back({kind, path_, std::move(clips), prefix_ + message, hint});
  }

  /// An input before the first threshold, and one half way from each to the next.
  std::vector<Vec2> inputs_below_thresholds() const {
    std::vector<Vec2> inputs = positions_of(space_);
    std::ranges::sort(inputs, {}, &Vec2::x);
    for (std::size_t i = inputs.size() - 1; i > 0; --i) inputs[i].x = std::midpoint(inputs[i - 1].x, inputs[i].x);
    inputs[0].x -= 1;
    return inputs;
  }

  /// A clip that can play does so at its own position, or where the axes clamp that to. The other inputs are for
  /// given triangles, which may hide that point, and for split ties, the first of which plays only below it.
  Clips silent_clips() const {
    std::vector<Vec2> inputs = positions_of(space_);
    if (is(Algorithm::triangulated)) {
      for (const auto& [a, b, c] : space_.triangles) {
        inputs.push_back(
            {(inputs[a].x + inputs[b].x + inputs[c].x) / 3, (inputs[a].y + inputs[b].y + inputs[c].y) / 3});
      }
    }
    const std::vector<Vec2> grid = grid_over(bounds_of(inputs), 48, 48);
    inputs.insert(inputs.end(), grid.begin(), grid.end());
    if (splits_ties()) std::ranges::copy(inputs_below_thresholds(), std::back_inserter(inputs));
    const WeightBuffer weights = weights_at(space_, inputs);
    Clips silent;
    for (std::size_t clip = 0; clip < at_.size(); ++clip) {
      if (std::ranges::all_of(weights.clip(clip), [](float weight) { return weight == 0; })) silent.push_back(clip);
    }
    return silent;
  }

  /// Calls `report` for each group of two or more that are `alike` its first.
  template <class Alike, class Report>
  static void for_each_group(Clips left, Alike alike, Report report) {
    while (!left.empty()) {
      const std::size_t first = left[0];
      const auto end =
          std::stable_partition(left.begin() + 1, left.end(), [&](std::size_t clip) { return alike(first, clip); });
      if (end - left.begin() > 1) report(Clips(left.begin(), end));
      left.erase(left.begin(), end);
    }
  }

  Clips all_clips() const {
    Clips clips(at_.size());
    std::iota(clips.begin(), clips.end(), 0);
    return clips;
  }

  bool coincide(std::size_t a, std::size_t b) const { return distance(at_[a], at_[b]) <= same_place * size_; }

  void check_places() {
    size_ = std::max(bounds_of(at_).width(), bounds_of(at_).height());
    for_each_group(
        all_clips(),
        [&](std::size_t a, std::size_t b) { return coincide(a, b) && !(splits_ties() && at_[a].x == at_[b].x); },
        [&](const Clips& group) {
          warn(WarningKind::coincident_clips, group,
               fmt::format("{} coincide at {}, so no input picks between them; move or remove all but one",
                           labels(group), inspection::to_text(positions_of(space_)[group[0]])));
        });
  }

  /// Returns the clips that have a direction and are no idle.
  Clips check_idle() {
    Clips moving = all_clips();
    std::erase_if(moving, [&](std::size_t clip) {
      return radius(clip) == 0 || (is(Algorithm::angular) && radius(clip) < inspection::tolerances().distance);
    });
    if (moving.size() < at_.size()) return moving;
    Clips outward = moving;
    std::ranges::stable_sort(outward, {}, [&](std::size_t clip) { return radius(clip); });
    const std::size_t inner = outward[0];
    const bool named_idle = fold_name(space_.clips[inner].name).find("idle") != std::string::npos;
    if (outward.size() > 1 && radius(inner) < (named_idle ? named_idle_radius : idle_radius) * radius(outward[1])) {
      warn(WarningKind::idle_off_origin, {inner},
           fmt::format("{} at {} looks like an idle, but off the origin it counts as a direction; move it to (0, 0)",
                       label(inner), inspection::to_text(space_.clips[inner].position)));
      std::erase(moving, inner);
    } else {
      // Below the root, the space above usually has the idle.
      const bool needs_idle = path_.empty() && std::ranges::any_of(space_.clips, is_gait);
      warn(WarningKind::no_idle, {inner},
           fmt::format(
               "there is no idle, so moving clips such as {} play at rest, and small inputs pop between them; add "
               "a clip at (0, 0)",
               label(inner)),
           !needs_idle);
    }
    return moving;
  }

  /// Whether they go one way, or that way and its opposite, as when a space is used for one axis alone.
  bool on_one_line(const Clips& moving) const {
    return std::ranges::all_of(moving, [&](std::size_t clip) {
      const double apart = std::abs(inspection::signed_angle(at_[moving[0]], at_[clip])) * degrees;
      return std::min(apart, 180 - apart) < same_direction_degrees;
    });
  }

  void check_gaps(Clips ring) {
    const auto angle = [&](std::size_t clip) { return inspection::signed_angle({1, 0}, at_[clip]); };
    std::ranges::stable_sort(ring, {}, angle);
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const std::size_t from = ring[i];
      const std::size_t to = ring[(i + 1) % ring.size()];
      const double gap = (angle(to) - angle(from)) * degrees + (i + 1 == ring.size() ? 360 : 0);
      if (gap < 180 - inspection::tolerances().angle * degrees) continue;
      warn(WarningKind::wide_gap, from == to ? Clips{from} : Clips{from, to},
           fmt::format(
               "there is a gap of {:.0f}° anticlockwise from {} to {}, where no clip moves the way of the input; "
               "add one in it, or use freeform_cartesian",
               gap, label(from), label(to)),
           on_one_line(ring));
    }
  }

  void check_directions(const Clips& moving) {
    const auto alike = [&](std::size_t a, std::size_t b) {
      return !coincide(a, b) && std::abs(inspection::signed_angle(at_[a], at_[b])) * degrees < same_direction_degrees;
    };
    for_each_group(moving, alike, [&](const Clips& group) {
      warn(WarningKind::shared_direction, group,
           fmt::format(
               "{} share a direction, and {} does not blend them by speed; use freeform_directional, or keep one",
               labels(group), to_string(space_.algorithm)));
    });
  }

  std::string remedy_for_silence(std::size_t clip) const {
    const Vec2 p = positions_of(space_)[clip];
    const auto outside = [](float value, const std::optional<Axis>& axis) {
      return axis && (value < axis->min || value > axis->max);
    };
    if (outside(p.x, space_.axes[0]) || (!is(Algorithm::linear) && outside(p.y, space_.axes[1]))) {
      return "it is outside the axes' range; move it, or widen the range";
    }
    if (is(Algorithm::triangulated) && !space_.triangles.empty()) {
      return "it is in no triangle that can be reached; give it one, or remove the triangles to have them made";
    }
    if (splits_ties()) return "of the clips at one threshold, only the first and the last play; move it or remove it";
    return "an earlier clip has its place or direction; move it or remove it";
  }

  void check_silent_clips() {
    for (const std::size_t clip : silent_clips()) {
      warn(WarningKind::never_plays, {clip},
           fmt::format("{} can never play: {}", label(clip), remedy_for_silence(clip)));
    }
  }

  /// One warning, since a bad point may cause hundreds of overlaps.
  void check_triangles() {
    const auto& triangles = space_.triangles;
    const auto corners = [&](std::size_t t) { return Clips(triangles[t].begin(), triangles[t].end()); };
    std::vector<std::pair<std::size_t, std::size_t>> overlaps;
    for (std::size_t b = 0; b < triangles.size(); ++b) {
      for (std::size_t a = 0; a < b; ++a) {
        if (inspection::overlap(at_, triangles[a], triangles[b])) overlaps.emplace_back(a, b);
      }
    }
    if (overlaps.empty()) return;
    const auto [a, b] = overlaps[0];
    std::set<std::size_t> clips(triangles[a].begin(), triangles[a].end());
    clips.insert(triangles[b].begin(), triangles[b].end());
    warn(WarningKind::overlapping_triangles, {clips.begin(), clips.end()},
         fmt::format("triangle {} of {} overlaps triangle {} of {}{}; the first wins, and weights pop at its edge, so "
                     "redraw them, or remove the triangles to have them made",
                     a, labels(corners(a)), b, labels(corners(b)),
                     overlaps.size() > 1 ? fmt::format(" ({} pairs overlap in all)", overlaps.size()) : ""));
  }

  void check_scales() {
    const Box box = bounds_of(at_);
    const auto [narrow, wide] = std::minmax({box.width(), box.height()});
    if (space_.normalize_axes || narrow <= same_place * wide || wide < uneven_ratio * narrow) return;
    const auto along = [&](std::size_t clip) { return box.width() > box.height() ? at_[clip].x : at_[clip].y; };
    const auto [low, high] = std::ranges::minmax(all_clips(), {}, along);
    const std::size_t axis = box.width() > box.height() ? 0 : 1;
    warn(WarningKind::uneven_axes, {low, high},
         fmt::format(
             "the axes differ in scale: {} spans {:g} from {} to {}, and {} only {:g}, so it has little say; set "
             "normalize_axes",
             excerpt(space_.parameters[axis]), wide, label(low), label(high), excerpt(space_.parameters[1 - axis]),
             narrow),
         true);
  }

  const BlendSpaceDesc& space_;
  const Clips& path_;
  std::string prefix_;
  std::vector<Warning>& warnings_;
  /// The positions that the algorithm sees, and the longer side of the box around them.
  std::vector<Vec2> at_;
  double size_ = 0;
};

struct TreeCheck {
  std::vector<Warning> warnings{};
  std::set<const BlendSpaceDesc*> checked{};
  Clips path{};

  /// One warning, as the usual cause is that every space was left with the default names.
  void check_states(const BlendSpaceDesc& root, const std::string& prefix) {
    for (std::size_t state = 0; state < root.clips.size(); ++state) {
      if (!root.clips[state].space || !reads_parameter(*root.clips[state].space, root.parameters[0])) continue;
      const std::string message = fmt::format(
          "{}{} chooses the state and is also an input of {}, so a change of that input can leave the state; give the "
          "states a parameter of their own",
          prefix, excerpt(root.parameters[0]), inspection::clip_label(root, state));
      warnings.push_back({WarningKind::shared_state_parameter, path, {state}, message});
      return;
    }
  }

  void visit(const BlendSpaceDesc& space, const std::string& prefix) {
    if (!checked.insert(&space).second) return;
    if (space.algorithm == Algorithm::states) check_states(space, prefix);
    if (has_positions(space.algorithm)) SpaceCheck(space, path, prefix, warnings).run();
    for (std::size_t clip = 0; clip < space.clips.size(); ++clip) {
      if (!space.clips[clip].space) continue;
      path.push_back(clip);
      visit(*space.clips[clip].space, fmt::format("{}in {}: ", prefix, inspection::clip_label(space, clip)));
      path.pop_back();
    }
  }
};

}  // namespace

std::vector<Warning> check_tree(const BlendTree& tree) {
  TreeCheck check;
  check.visit(tree.desc(), tree.desc().name.empty() ? "" : fmt::format("space {}: ", excerpt(tree.desc().name)));
  for (std::string& message : similar_event_names(tree)) {
    check.warnings.push_back({.kind = WarningKind::similar_event_names, .message = std::move(message)});
  }
  return std::move(check.warnings);
}

}  // namespace crowdblend::io
