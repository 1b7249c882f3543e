#include "src/io/godot/timing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/io/text/text.hpp"

namespace crowdblend::io::godot {
namespace {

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

}  // namespace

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

}  // namespace crowdblend::io::godot
