#include "src/io/godot/spaces.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "src/io/text.hpp"

namespace crowdblend::io::godot {
namespace {

constexpr std::string_view space_1d = "AnimationNodeBlendSpace1D";
constexpr std::string_view space_2d = "AnimationNodeBlendSpace2D";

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

}  // namespace

bool is_space(const Section& section) {
  return section.tag != "ext_resource" && (section.type == space_1d || section.type == space_2d);
}

BlendSpaceDesc SpaceConverter::convert(const Section& space) {
  BlendSpaceDesc desc = read_space(space, "");
  if (desc.clips.empty()) throw Failure(ErrorCode::invalid_space, "it is empty: it has no points");
  return desc;
}

BlendSpaceDesc SpaceConverter::read_space(const Section& section, const std::string& path) {
  BlendSpaceDesc space{.name = section.string("resource_name", path.empty() ? "" : "point " + path),
                       .algorithm = algorithm_of(section),
                       .parameters = parameters_of(section, path)};
  const Collector::Level level = collector.enter_space(&section, space.name);
  for (const std::string& parameter : space.parameters) collector.step(parameter);
  while (const Value* node = section.find(fmt::format("blend_point_{}/node", space.clips.size()))) {
    if (!node->link()) break;
    const std::size_t point = space.clips.size();
    space.clips.push_back(read_point(project.resolve(*node, *node->link()), join_names(path, std::to_string(point))));
    space.clips.back().position = position_of(section, point);
  }
  refuse_stray_points(section, space.clips.size());
  if (space.algorithm == Algorithm::triangulated) read_triangles(section, space);
  return space;
}

ClipDesc SpaceConverter::read_point(const Section& node, const std::string& path) {
  ClipDesc clip{.name = node.string("resource_name", "point " + path)};
  bool duration_is_known = false;
  if (is_space(node)) {
    BlendSpaceDesc nested = read_space(node, path);
    if (!nested.clips.empty()) {
      clip.space = std::make_shared<BlendSpaceDesc>(std::move(nested));
      return clip;
    }
    collector.note(fmt::format("point {} is an empty space, and is one leaf", path));
  } else if (node.tag == "ext_resource") {
    collector.note(fmt::format("point {} is in {}, which could not be read, and is one leaf", path,
                               excerpt(node.attribute("path"))));
  } else if (node.type == "AnimationNodeAnimation") {
    duration_is_known = read_animation(node, clip);
  } else {
    collector.note(fmt::format("point {} is a node of the type {}, and is one leaf", path, excerpt(node.type)));
  }
  collector.count_leaf(clip, duration_is_known);
  return clip;
}

/// Returns whether the duration is known.
bool SpaceConverter::read_animation(const Section& node, ClipDesc& clip) {
  if (std::string name = node.string("animation", ""); !name.empty()) clip.name = std::move(name);
  const auto found = durations.find(clip.name);
  if (found != durations.end()) clip.duration = found->second;
  clip.speed = node.number("play_mode", 0) == 1 ? -1 : 1;
  if (!node.boolean("use_custom_timeline", false)) return found != durations.end();

  const float timeline = node.number("timeline_length", 1);
  if (!node.boolean("stretch_time_scale", true) || !(timeline > 0)) {
    collector.note(fmt::format("the custom timeline of {} is not stretched, and is ignored", excerpt(clip.name)));
    return found != durations.end();
  }
  clip.speed *= clip.duration / timeline;
  clip.offset = node.number("start_offset", 0) / timeline;
  return found != durations.end();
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
      collector.step();
      const auto corner = [&](std::size_t c) { return static_cast<std::uint32_t>(corners[i + c]); };
      space.triangles.push_back({corner(0), corner(1), corner(2)});
    }
  }
  if (!space.clips.empty() && (automatic ? space.clips.size() < 3 : space.triangles.empty())) {
    collector.note("a 2D space has no triangles, so Godot plays nothing in it; here its points are blended");
  }
}

}  // namespace crowdblend::io::godot
