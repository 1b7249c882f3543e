// Finds the blend spaces and state machines of a Godot file: from each AnimationTree, through all that its root holds.
#include <algorithm>
#include <set>

#include "src/io/engines.hpp"
#include "src/io/godot/filters.hpp"
#include "src/io/godot/machines.hpp"
#include "src/io/godot/spaces.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace godot {
namespace {

class SceneWalk {
 public:
  SceneWalk(const SceneFile& file, const std::filesystem::path& path, Grouping grouping)
      : file_(file), grouping_(grouping), project_(path), collector_(file.name()) {}

  Imported run() {
    std::vector<const Section*> trees;
    for (const Section& section : file_.sections()) {
      if (section.tag == "node" && section.find("tree_root") != nullptr) trees.push_back(&section);
    }
    for (const Section* tree : trees) {
      collector_.attempt(tree->attribute("name"), [&] { walk_animation_tree(*tree, trees.size() > 1); });
    }
    // What no AnimationTree reaches. A file lists children before their parents.
    std::for_each(file_.sections().rbegin(), file_.sections().rend(), [&](const Section& section) {
      if (section.tag == "ext_resource" || !section.type.starts_with("AnimationNode") || seen_.contains(&section))
        return;
      const std::string name = is_tree(section) ? name_of_loose(section) : "";
      collector_.attempt(name, [&] { walk(nullptr, section, name); });
    });
    return collector_.take();
  }

 private:
  /// The walk from one root.
  struct Walk {
    Graph graph;
    /// The paths of the machines and spaces that are part of a `states` tree.
    std::set<std::string> included{};
  };

  bool is_tree(const Section& node) const {
    return is_space(node) || (grouping_ == Grouping::states && is_machine(node));
  }

  std::string name_of_loose(const Section& section) const {
    const auto name = as_result([&] { return section.string("resource_name", section.attribute("id")); });
    const std::string stem = to_utf8(to_path(file_.name()).stem());
    return name && !name->empty() ? *name : is_utf8(stem) ? stem : "";
  }

  void walk_animation_tree(const Section& tree, bool is_one_of_several) {
    const Value& root = *tree.find("tree_root");
    const std::optional<Link> link = root.link();
    if (!link) return;
    const Section& node = project_.resolve(root, *link);
    const bool needs_name = is_one_of_several || is_tree(node) || node.tag == "ext_resource";
    walk(&tree, node, needs_name ? tree.attribute("name") : "");
  }

  void walk(const Section* tree, const Section& root, const std::string& name) {
    Walk from{Graph(project_, nodes_, players_, collector_, tree)};
    visit(from, {&root}, name, false);
  }

  /// A space at a point of another is part of that one. But it may hold a node that holds more, and so may a state.
  void visit(Walk& from, const Place& place, const std::string& name, bool is_at_point) {
    const Section& node = *place.node;
    const bool is_new = seen_.insert(&node).second;
    if (node.tag == "ext_resource") {
      if (is_at_point) return;
      node.file->fail(node.line, "it is in " + project_.fault_of(node));
    }
    if (is_tree(node) && !(is_at_point && is_space(node)) && !from.included.contains(place.path)) {
      collector_.add_tree(name, [&] {
        return is_space(node) ? SpaceConverter(from.graph).convert(place)
                              : convert_machine(from.graph, place, from.included);
      });
    }
    if (!is_space(node)) {
      visit_children(from, place, name);
    } else if (is_new) {
      // Its faults, a cycle among them, have been reported with the tree.
      as_result([&] { return visit_children(from, place, name); });
    }
  }

  Done visit_children(Walk& from, const Place& parent, const std::string& name) {
    const Collector::Level level = collector_.enter_group(parent.node, name);
    const bool are_points = is_space(*parent.node);
    const std::vector<Child> children = from.graph.children(parent);
    note_filters(from.graph, parent, children, name);
    if (grouping_ == Grouping::trees && is_machine(*parent.node)) note_empty_states(from.graph, children, name);
    for (const Child& child : children) {
      const std::string path = join_names(name, child.name);
      const auto descend = [&] {
        if (const std::optional<Place> place = from.graph.enter(child)) visit(from, *place, path, are_points);
      };
      are_points ? descend() : collector_.attempt(path, descend);
    }
    return {};
  }

  void note_empty_states(const Graph& graph, const std::vector<Child>& states, const std::string& machine) {
    std::vector<std::string> empty;
    for (const Child& state : states) {
      // A fault is reported where the state itself is visited.
      const auto is_empty = as_result([&] {
        const std::optional<Place> place = graph.enter(state);
        return place && graph.core_of(*place).plays_nothing();
      });
      if (is_empty && *is_empty) empty.push_back(state.name);
    }
    collector_.note_empty_states(machine, std::move(empty));
  }

  const SceneFile& file_;
  Grouping grouping_;
  Project project_;
  Collector collector_;
  SceneNodes nodes_{file_, project_};
  Players players_{project_, nodes_, collector_};
  std::set<const Section*> seen_;
};

}  // namespace
}  // namespace godot

Imported read_godot(LineReader lines, const std::filesystem::path& path, Grouping grouping) {
  const godot::SceneFile file(std::move(lines));
  return godot::SceneWalk(file, path, grouping).run();
}

}  // namespace crowdblend::io
