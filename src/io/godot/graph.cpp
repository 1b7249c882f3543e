#include "src/io/godot/graph.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace crowdblend::io::godot {
namespace {

bool is_time_scale(const Section& section) { return has_type(section, "AnimationNodeTimeScale"); }
bool is_time_seek(const Section& section) { return has_type(section, "AnimationNodeTimeSeek"); }

/// The NAME in nodes/NAME/node and states/NAME/node, or the number in blend_point_N/node.
std::optional<std::string_view> child_name(std::string_view key) {
  if (!key.ends_with("/node")) return std::nullopt;
  key.remove_suffix(5);
  for (const std::string_view prefix : {"nodes/", "states/", "blend_point_"}) {
    if (key.starts_with(prefix)) return key.substr(prefix.size());
  }
  return std::nullopt;
}

std::map<std::string, Child*> by_name(std::vector<Child>& children) {
  std::map<std::string, Child*> named;
  for (Child& child : children) named[child.name] = &child;
  return named;
}

}  // namespace

bool has_type(const Section& section, std::string_view type) {
  return section.tag != "ext_resource" && section.type == type;
}

bool is_blend_tree(const Section& section) { return has_type(section, "AnimationNodeBlendTree"); }

bool is_space(const Section& section) {
  return has_type(section, "AnimationNodeBlendSpace1D") || has_type(section, "AnimationNodeBlendSpace2D");
}

bool is_machine(const Section& section) { return has_type(section, "AnimationNodeStateMachine"); }

bool Core::plays_nothing() const {
  const Section& node = *place.node;
  if (!is_whole || has_other_inputs) return false;
  return is_blend_tree(node) || (has_type(node, "AnimationNodeAnimation") && node.string("animation", "").empty());
}

std::string point_name(const Section& space, std::string_view number) {
  const std::string name = space.string(fmt::format("blend_point_{}/name", number), "");
  return name.empty() ? std::string(number) : name;
}

Graph::Graph(Project& project, SceneNodes& nodes, Players& players, Collector& collector, const Section* tree)
    : project_(project), players_(players), collector_(collector), tree_(tree) {
  if (tree != nullptr) settings_ = nodes.at(node_path(*tree));
}

std::optional<Animation> Graph::animation(const std::string& name) const {
  return tree_ != nullptr ? players_.find(*tree_, name) : std::nullopt;
}

float Graph::parameter(const std::string& path, std::string_view name, float absent) const {
  const Value* value = settings_.find("parameters/" + join_names(path, name));
  if (value == nullptr || value->text == "null") return absent;
  if (value->text == "true" || value->text == "false") return value->boolean() ? 1 : 0;
  return value->number();
}

std::optional<Place> Graph::enter(const Child& child) const {
  const std::optional<Link> link = child.link->link();
  if (!link) return std::nullopt;
  return Place{&project_.resolve(*child.link, *link), child.path, child.pace};
}

std::vector<Child> Graph::children(const Place& parent) const {
  const Section& node = *parent.node;
  std::vector<Child> children;
  for (const auto& [key, value] : node.properties) {
    collector_.step();
    const auto name = child_name(key);
    if (!name) continue;
    std::string path = join_names(parent.path, is_space(node) ? point_name(node, *name) : std::string(*name));
    collector_.step(path);
    children.push_back({std::string(*name), &value, std::move(path), parent.pace});
  }
  // Properties are kept by key. Lines give the order of the file.
  std::ranges::stable_sort(children, {}, [](const Child& child) { return child.link->line; });
  if (is_blend_tree(node)) pass_pace_down(parent, children);
  return children;
}

Graph::Wiring Graph::wiring_of(const Section& blend_tree) const {
  Wiring wiring;
  const Value* connections = blend_tree.find("node_connections");
  if (connections == nullptr) return wiring;
  collector_.step(connections->text);
  const std::vector<Value> items = connections->items();
  if (items.size() % 3 != 0) connections->fail("node_connections must be triples of a node, an input and a node");
  for (std::size_t i = 0; i < items.size(); i += 3) {
    const float input = items[i + 1].number();
    if (!(input >= 0)) items[i + 1].fail("the number of an input must be 0 or more");
    wiring[items[i].string()][input] = items[i + 2].string();
  }
  return wiring;
}

Pace Graph::pace_below(const Child& child) const {
  Pace pace = child.pace;
  // A broken link is reported where the child itself is visited.
  const auto entered = as_result([&] { return enter(child); });
  const std::optional<Place> place = entered ? *entered : std::nullopt;
  if (!place) return pace;
  if (is_time_scale(*place->node)) {
    pace.scale *= parameter(child.path, "scale", 1);
    pace.is_unknown = tree_ == nullptr;
  }
  if (is_time_seek(*place->node)) pace.has_seek = true;
  return pace;
}

void Graph::pass_pace_down(const Place& blend_tree, std::vector<Child>& children) const {
  Wiring wiring = wiring_of(*blend_tree.node);
  std::map<std::string, Child*> unreached = by_name(children);
  unreached.erase("output");
  std::vector<std::pair<std::string, Pace>> pending{{"output", blend_tree.pace}};
  while (!pending.empty()) {
    const std::pair<std::string, Pace> above = std::move(pending.back());
    pending.pop_back();
    for (const auto& input : wiring[above.first]) {
      const auto reached = unreached.extract(input.second);
      if (reached.empty()) continue;
      reached.mapped()->pace = above.second;
      pending.emplace_back(input.second, pace_below(*reached.mapped()));
    }
  }
}

/// The input that a node of a blend tree weighs most with the parameters that were saved, or that it adds others to.
float Graph::resting_input(const Place& mixer) const {
  const Section& node = *mixer.node;
  if (node.type == "AnimationNodeAdd3") return 1;
  if (node.type == "AnimationNodeBlend3") {
    const float amount = parameter(mixer.path, "blend_amount", 0);
    if (amount < -0.5f) return 0;
    return amount > 0.5f ? 2 : 1;
  }
  if (node.type == "AnimationNodeBlend2" && !node.boolean("filter_enabled", false))
    return parameter(mixer.path, "blend_amount", 0) > 0.5f ? 1 : 0;
  if (node.type != "AnimationNodeTransition") return 0;
  return std::max(0.0f, parameter(mixer.path, node.file->is_godot_3() ? "current" : "current_index", 0));
}

Core Graph::core_of(const Place& place) const {
  if (!is_blend_tree(*place.node)) return {place};
  const Collector::Level level = collector_.enter_space(place.node, place.path);
  Wiring wiring = wiring_of(*place.node);
  std::vector<Child> nodes = children(place);
  std::map<std::string, Child*> unreached = by_name(nodes);
  bool is_whole = true;
  for (std::string name = wiring["output"][0];;) {
    const auto reached = unreached.extract(name);
    const std::optional<Place> next = reached.empty() ? std::nullopt : enter(*reached.mapped());
    if (!next) return {place, true, !is_whole};
    if (!wiring.contains(name)) {
      Core core = core_of(*next);
      core.is_whole = core.is_whole && is_whole;
      return core;
    }
    is_whole = is_whole && (is_time_scale(*next->node) || is_time_seek(*next->node));
    name = wiring[name][resting_input(*next)];
  }
}

}  // namespace crowdblend::io::godot
