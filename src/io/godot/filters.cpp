#include "src/io/godot/filters.hpp"

#include <fmt/format.h>

#include <map>

#include "src/io/text/failure.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::godot {
namespace {

constexpr std::string_view node_prefix = "AnimationNode";

/// The types of node that can have a filter, and the parameter that is the amount of each. A OneShot has none.
constexpr std::pair<std::string_view, std::string_view> amount_parameters[] = {{"AnimationNodeAdd2", "add_amount"},
                                                                               {"AnimationNodeAdd3", "add_amount"},
                                                                               {"AnimationNodeBlend2", "blend_amount"},
                                                                               {"AnimationNodeOneShot", ""},
                                                                               {"AnimationNodeSub2", "sub_amount"}};

std::string describe_inputs(const Section& node, const std::map<float, std::string>& inputs) {
  const auto input = [&](float number) { return inputs.contains(number) ? excerpt(inputs.at(number)) : "nothing"; };
  if (node.type == "AnimationNodeAdd3")
    return fmt::format("{} (below 0) or {} (above 0) over {} (Layering::add)", input(0), input(2), input(1));
  if (node.type == "AnimationNodeSub2")
    return fmt::format("{} taken from {} (the reference of a Layering::add bank)", input(1), input(0));
  const bool adds = node.type == "AnimationNodeAdd2" || node.number("mix_mode", 0) == 1;
  return fmt::format("{} over {} (Layering::{})", input(1), input(0), adds ? "add" : "replace");
}

std::string describe_amount(const Graph& graph, const Place& place, std::string_view parameter) {
  if (parameter.empty()) return "amount 1 while it plays";
  if (!graph.has_animation_tree()) return "amount set by the scene's AnimationTree";
  return fmt::format("amount {:g}", graph.parameter(place.path, parameter, 0));
}

/// A track is "Skeleton:bone", "Node:property" or "Node". Those of one node are listed together.
std::string describe_filter(const Section& node, Collector& collector) {
  if (!node.boolean("filter_enabled", false)) return "no filter";
  std::map<std::string, std::vector<std::string>> by_owner;
  if (const Value* filters = node.find("filters")) {
    for (const Value& item : filters->items()) {
      const std::string track = item.string();
      collector.step(track);
      const std::size_t colon = track.find(':');
      by_owner[colon == track.npos ? "" : track.substr(0, colon)].push_back(excerpt(track.substr(colon + 1)));
    }
  }
  std::string text;
  for (const auto& [owner, names] : by_owner) {
    text += (text.empty() ? "" : "; ") + some_of(names, max_noted_joints);
    if (!owner.empty()) text += " of " + excerpt(owner);
  }
  return "filter keeps " + (text.empty() ? "nothing" : text);
}

}  // namespace

void note_filters(const Graph& graph, const Place& parent, const std::vector<Child>& children,
                  const std::string& name) {
  if (!is_blend_tree(*parent.node)) return;
  Collector& collector = graph.collector();
  Graph::Wiring wiring = graph.wiring_of(*parent.node);
  for (const Child& child : children) {
    // A broken link is reported where the child itself is visited.
    const auto entered = as_result([&] { return graph.enter(child); });
    const std::optional<Place> place = entered ? *entered : std::nullopt;
    for (const auto& kind : amount_parameters) {
      if (!place || !has_type(*place->node, kind.first)) continue;
      const std::string path = join_names(name, child.name);
      std::string text;
      const auto describe = [&] {
        text = describe_inputs(*place->node, wiring[child.name]);
        text += ", " + describe_amount(graph, *place, kind.second);
        text += ", " + describe_filter(*place->node, collector);
      };
      if (const auto fault = collector.fault_in(path, describe)) text = "it cannot be read: " + *fault;
      collector.note_file(fmt::format("{} {}: {}", kind.first.substr(node_prefix.size()), excerpt(path), text));
    }
  }
}

}  // namespace crowdblend::io::godot
