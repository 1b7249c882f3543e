// The animation nodes under one root: which holds which, and what the TimeScale nodes above each make of its time.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "src/io/collector.hpp"
#include "src/io/godot/nodes.hpp"
#include "src/io/godot/players.hpp"

namespace crowdblend::io::godot {

// An [ext_resource] that could not be read is none of these.
bool has_type(const Section& section, std::string_view type);
bool is_blend_tree(const Section& section);
bool is_space(const Section& section);
bool is_machine(const Section& section);

/// What the nodes above one do to its time.
struct Pace {
  /// The product of their time scales.
  float scale = 1;
  /// There is a TimeScale, but no AnimationTree to give its value.
  bool is_unknown = false;
  bool has_seek = false;
};

/// One use of an animation node, which may have several.
struct Place {
  const Section* node = nullptr;
  /// What stands between "parameters/" and the name of a parameter of this node. It differs for each use.
  std::string path{};
  Pace pace{};
};

struct Child {
  /// The name of a state or of a node in a blend tree, or the number of a point.
  std::string name{};
  const Value* link = nullptr;
  std::string path{};
  Pace pace{};
};

/// What a blend tree comes down to while nothing in it is triggered.
struct Core {
  Place place{};
  /// Nothing but TimeScale and TimeSeek nodes were passed on the way.
  bool is_whole = true;
  /// The way ended at an open input, but after a node that may play something through another.
  bool has_other_inputs = false;

  /// It is an animation node that names no animation, or a blend tree whose output leads to none.
  bool plays_nothing() const;
};

/// Its functions throw Failure, and count their work against the collector's limit.
class Graph {
 public:
  /// `tree` is the [node] of the AnimationTree, or null for a resource that none uses.
  Graph(Project& project, SceneNodes& nodes, Players& players, Collector& collector, const Section* tree);

  Project& project() const { return project_; }
  Collector& collector() const { return collector_; }

  /// The states, points or nodes of `parent`, in the order of the file.
  std::vector<Child> children(const Place& parent) const;
  /// Nothing if its link is null.
  std::optional<Place> enter(const Child& child) const;
  /// Follows blend trees from their outputs. Any other node is its own core, and so is a blend tree that plays nothing.
  Core core_of(const Place& place) const;
  /// As Players::find().
  std::optional<Animation> animation(const std::string& name) const;
  bool has_animation_tree() const { return tree_ != nullptr; }
  /// The value that the AnimationTree saved for a parameter of the node at `path`. A flag is 0 or 1.
  float parameter(const std::string& path, std::string_view name, float absent) const;

  /// For each node of a blend tree, the node at each of its inputs.
  using Wiring = std::map<std::string, std::map<float, std::string>>;
  Wiring wiring_of(const Section& blend_tree) const;

 private:
  void pass_pace_down(const Place& blend_tree, std::vector<Child>& children) const;
  Pace pace_below(const Child& child) const;
  float resting_input(const Place& mixer) const;

  Project& project_;
  Players& players_;
  Collector& collector_;
  const Section* tree_;
  SceneNode settings_;
};

/// What a point is called in the path of a parameter: its name, which it may have from Godot 4.7, or else its number.
std::string point_name(const Section& space, std::string_view number);

}  // namespace crowdblend::io::godot
