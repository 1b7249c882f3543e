#include "src/io/godot/spaces.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/io/godot/graph.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::godot {
namespace {

// How an AnimationNodeAnimation plays its animation, in the terms of a clip.

struct AnimationLeaf {
  ClipDesc clip{};
  bool duration_is_known = false;
};

/// The offset of a clip that skips the fraction `start` of its duration, in the direction in which it plays.
float offset_of(float start, bool is_backward, Loop loop) {
  // A ping-pong cycle has the animation's end at its middle.
  if (loop == Loop::ping_pong) return is_backward ? 0.5f - start / 2 : start / 2;
  // Offsets wrap, so 1 would start a one-shot from the beginning.
  constexpr float nearly_ended = 0.99999f;
  if (loop == Loop::once) start = std::clamp(start, 0.0f, nearly_ended);
  return is_backward && start != 0 ? -start : start;
}

struct Timeline {
  /// In seconds: the time that the node takes for one pass.
  float length = 0;
  /// The fraction of the animation that is skipped at the start.
  float start = 0;
};

/// Sets the clip's loop, and scales its speed.
Timeline apply_custom_timeline(const Section& node, ClipDesc& clip, Collector& collector) {
  const auto note = [&](std::string_view what) {
    collector.note(fmt::format("the custom timeline of {} {}", excerpt(clip.name), what));
  };
  const float length = node.number("timeline_length", 1);
  if (!(length > 0)) {
    note("has no length, and is ignored");
    return {clip.duration};
  }
  clip.loop = loop_of(node.find("loop_mode"));
  // The seconds of the timeline that the whole animation takes.
  const float span = node.boolean("stretch_time_scale", true) ? length : clip.duration;
  if (span > 0) clip.speed *= clip.duration / span;
  const float start = span > 0 ? node.number("start_offset", 0) / span : 0;
  constexpr float same_length = 1e-3f;  // The editor's step, in seconds.
  const bool plays_to_end = clip.loop == Loop::once && length >= span * (1 - start);
  if (std::abs(length - span) > same_length && !plays_to_end)
    note(fmt::format("is not stretched and ends after {:g} s; here the whole animation plays", length));
  if (clip.loop == Loop::once && start < 0) note("delays its start; here it starts at once");
  if (clip.loop == Loop::ping_pong && start != 0) note("turns back at its offset; here it turns at the clip's ends");
  return {length, start};
}

void note_pace(const Pace& pace, const ClipDesc& clip, Collector& collector) {
  if (pace.scale != 1)
    collector.note(fmt::format("a TimeScale that was saved as {:g} is folded into the speeds", pace.scale));
  if (pace.scale < 0 && clip.loop == Loop::once)
    collector.note("under a negative TimeScale Godot holds a one-shot at its start; here it plays backwards");
  if (pace.is_unknown) collector.note("a TimeScale is taken as 1, since its value is in the scene's AnimationTree");
  if (pace.has_seek) collector.note("a TimeSeek is left out; a crowd's set_phase does its job");
}

/// `name` is for a node that names no animation. A `cycle` above 0 is the seconds into which the space fits each
/// animation. What cannot be modelled gets a note in the collector's tree. Throws Failure.
AnimationLeaf read_animation(const Graph& graph, const Place& place, std::string name, float cycle) {
  const Section& node = *place.node;
  if (std::string given = node.string("animation", ""); !given.empty()) name = std::move(given);
  const std::optional<Animation> animation = graph.animation(name);
  AnimationLeaf leaf{{.name = std::move(name)}, animation.has_value()};
  ClipDesc& clip = leaf.clip;
  if (animation) {
    clip.duration = animation->length;
    clip.loop = animation->loop;
  }
  const bool is_backward = node.number("play_mode", 0) == 1;
  clip.speed = is_backward ? -place.pace.scale : place.pace.scale;
  const Timeline timeline = node.boolean("use_custom_timeline", false)
                                ? apply_custom_timeline(node, clip, graph.collector())
                                : Timeline{clip.duration};
  clip.offset = offset_of(timeline.start, is_backward, clip.loop);
  if (cycle > 0 && timeline.length > 0) clip.speed *= timeline.length / cycle;
  note_pace(place.pace, clip, graph.collector());
  if (node.boolean("advance_on_start", false))
    graph.collector().note("advance_on_start, which skips an animation's first frame, is left out");
  return leaf;
}

constexpr std::string_view space_1d = "AnimationNodeBlendSpace1D";

/// In Godot every space has an input of its own, so a nested one's parameters start with the `path` of points to it.
std::array<std::string, 2> parameters_of(const Section& section, const std::string& path) {
  const auto label = [&](std::string_view key, std::string_view absent) {
    const std::string text = section.string(key, absent);
    return join_names(path, text.empty() ? absent : text);
  };
  // `nearest` reads two inputs. With every point at y = 0, the same input on both axes picks the same point.
  if (section.type == space_1d) return {label("value_label", "value"), label("value_label", "value")};
  std::array<std::string, 2> names{label("x_label", "x"), label("y_label", "y")};
  return names[0] != names[1] ? names : std::array{join_names(path, "x"), join_names(path, "y")};
}

Algorithm algorithm_of(const Section& section) {
  const float mode = section.number("blend_mode", 0);
  if (mode == 1 || mode == 2) return Algorithm::nearest;
  if (mode != 0) section.find("blend_mode")->fail(fmt::format("blend_mode {} is unknown", mode));
  return section.type == space_1d ? Algorithm::linear : Algorithm::triangulated;
}

Vec2 position_of(const Section& section, std::size_t point) {
  const Value* value = section.find(fmt::format("blend_point_{}/pos", point));
  if (value == nullptr) return {};
  if (section.type == space_1d) return {value->number(), 0};
  const std::vector<float> xy = value->numbers();
  if (xy.size() != 2) value->fail("expected Vector2(x, y), not " + excerpt(value->text));
  return {xy[0], xy[1]};
}

/// Points are numbered from 0 without gaps. A property of any other would be lost in silence.
void refuse_stray_points(const Section& section, std::size_t points) {
  constexpr std::string_view prefix = "blend_point_";
  for (const auto& [key, value] : section.properties) {
    if (!key.starts_with(prefix) || key.find('/') == std::string::npos) continue;
    const auto index = parse_number<double>(std::string_view(key).substr(0, key.find('/')).substr(prefix.size()));
    if (!index || !(*index < static_cast<double>(points))) {
      value.fail(fmt::format("there is {}, but point {} has no node", excerpt(key), points));
    }
  }
}

/// The values of `sync_mode`.
enum class Sync { none, independent, shared_phase, constant_cycle };

Sync sync_of(const Section& section) {
  const bool all_advance = section.file->is_godot_3() || section.boolean("sync", false);
  const float mode = section.number("sync_mode", all_advance ? 1 : 0);
  if (mode != 0 && mode != 1 && mode != 2 && mode != 3)
    section.find("sync_mode")->fail(fmt::format("sync_mode {} is unknown", mode));
  // A constant cycle takes effect only once it has a length.
  if (mode == 3 && !(section.number("cyclic_length", 0) > 0)) return Sync::independent;
  return static_cast<Sync>(static_cast<int>(mode));
}

bool have_equal_cycles(const std::vector<ClipDesc>& clips) {
  const auto cycle = [](const ClipDesc& clip) {
    return (clip.loop == Loop::ping_pong ? 2 : 1) * clip.duration / std::abs(clip.speed);
  };
  return std::ranges::all_of(clips, [&](const ClipDesc& clip) {
    return !clip.space && std::abs(cycle(clip) - cycle(clips[0])) <= 1e-4f * cycle(clip);
  });
}

/// Whether Godot keeps the points at one phase, as a crowd does.
bool stay_in_step(const Section& section, const BlendSpaceDesc& space, bool durations_are_known) {
  const Sync sync = sync_of(section);
  if (space.clips.size() < 2 || sync == Sync::shared_phase || sync == Sync::constant_cycle) return true;
  // Without sync a clip stands still while it has no weight. Of the discrete modes, 1 restarts it and 2 carries over.
  const float mode = section.number("blend_mode", 0);
  const bool keep_time = mode == 2 || (mode == 0 && sync == Sync::independent);
  return keep_time && durations_are_known && have_equal_cycles(space.clips);
}

}  // namespace

BlendSpaceDesc SpaceConverter::convert(const Place& space) {
  BlendSpaceDesc desc = read_space(space, "", "");
  if (desc.clips.empty()) throw Failure(ErrorCode::invalid_space, "it is empty: it has no points");
  return desc;
}

/// `path` is the numbers of the points that lead to the space, and `name` is for one that has no name of its own.
BlendSpaceDesc SpaceConverter::read_space(const Place& place, const std::string& path, const std::string& name) {
  const Section& section = *place.node;
  BlendSpaceDesc space{.name = section.string("resource_name", name),
                       .algorithm = algorithm_of(section),
                       .parameters = parameters_of(section, path)};
  const Collector::Level level = collector_.enter_space(&section, space.name);
  for (const std::string& parameter : space.parameters) collector_.step(parameter);
  const float cycle = sync_of(section) == Sync::constant_cycle ? section.number("cyclic_length", 0) : 0;
  const std::size_t guesses_before = guesses_;
  while (const Value* link = section.find(fmt::format("blend_point_{}/node", space.clips.size()))) {
    const std::size_t point = space.clips.size();
    const std::string number = std::to_string(point);
    const std::string given = point_name(section, number);
    const std::optional<Place> node = graph_.enter({number, link, join_names(place.path, given), place.pace});
    if (!node) break;
    collector_.step(node->path);
    const std::string inner = join_names(path, number);
    space.clips.push_back(read_point(*node, inner, given == number ? "point " + inner : given, cycle));
    ClipDesc& clip = space.clips.back();
    clip.position = position_of(section, point);
    if (clip.loop == Loop::once) collector_.note_about("these play once, unless a script makes them loop:", clip.name);
  }
  refuse_stray_points(section, space.clips.size());
  if (space.algorithm == Algorithm::triangulated) read_triangles(section, space);
  if (!stay_in_step(section, space, guesses_ == guesses_before))
    collector_.note("Godot would not sync the clips, so there they drift apart; here they share a phase");
  return space;
}

ClipDesc SpaceConverter::read_point(const Place& place, const std::string& path, const std::string& name, float cycle) {
  const Section& node = *place.node;
  if (node.type == "AnimationNodeAnimation") return read_leaf(place, "point " + path, name, cycle);
  if (cycle > 0) collector_.note("the constant cycle is not applied to points that are more than an animation");
  if (is_space(node)) {
    BlendSpaceDesc nested = read_space(place, path, name);
    if (!nested.clips.empty())
      return {.name = node.string("resource_name", name), .space = std::make_shared<BlendSpaceDesc>(std::move(nested))};
  }
  const Core core = graph_.core_of(place);
  if (core.place.node->type != "AnimationNodeAnimation") return read_leaf(place, "point " + path, name);
  ClipDesc clip = read_leaf(core.place, "point " + path, name);
  if (core.is_whole) return clip;
  collector_.note(
      fmt::format("point {} is a blend tree, and is one leaf with the timing of {}", path, excerpt(clip.name)));
  clip.name = node.string("resource_name", name);
  return clip;
}

ClipDesc SpaceConverter::read_leaf(const Place& place, const std::string& what, const std::string& name, float cycle) {
  const Section& node = *place.node;
  AnimationLeaf leaf{{.name = node.string("resource_name", name)}};
  if (node.tag == "ext_resource") {
    collector_.note(fmt::format("{} is one leaf: it is in {}", what, graph_.project().fault_of(node)));
  } else if (node.type == "AnimationNodeAnimation") {
    leaf = read_animation(graph_, place, leaf.clip.name, cycle);
  } else if (is_space(node)) {
    collector_.note(what + " is an empty space, and is one leaf");
  } else {
    collector_.note(fmt::format("{} is a node of the type {}, and is one leaf", what, excerpt(node.type)));
  }
  collector_.count_leaf(leaf.clip, leaf.duration_is_known);
  if (!leaf.duration_is_known) ++guesses_;
  return leaf.clip;
}

void SpaceConverter::read_triangles(const Section& section, BlendSpaceDesc& space) {
  space.ties = section.file->is_godot_3() ? Ties::later : Ties::earlier;
  const bool automatic = section.boolean("auto_triangles", true);
  if (const Value* value = automatic ? nullptr : section.find("triangles")) {
    const std::vector<float> corners = value->numbers();
    const auto is_point = [&](float index) {
      return index >= 0 && index < static_cast<float>(space.clips.size()) && index == std::floor(index);
    };
    if (corners.size() % 3 != 0 || !std::ranges::all_of(corners, is_point)) {
      value->fail(fmt::format("triangles must be triples of the {} points' numbers", space.clips.size()));
    }
    for (std::size_t i = 0; i < corners.size(); i += 3) {
      collector_.step();
      const auto corner = [&](std::size_t c) { return static_cast<std::uint32_t>(corners[i + c]); };
      space.triangles.push_back({corner(0), corner(1), corner(2)});
    }
  }
  if (!space.clips.empty() && (automatic ? space.clips.size() < 3 : space.triangles.empty())) {
    collector_.note("a 2D space has no triangles, so Godot plays nothing in it; here its points are blended");
  }
}

}  // namespace crowdblend::io::godot
