// The nodes of a blend tree that lay one input over another, with their amounts and filters.
#pragma once

#include <string>
#include <vector>

#include "src/io/godot/graph.hpp"

namespace crowdblend::io::godot {

/// Adds a note to the file on each such node among the `children` of `parent`, whose name is `name`. What cannot be
/// read of a node is said in its note, and costs no tree.
void note_filters(const Graph& graph, const Place& parent, const std::vector<Child>& children, const std::string& name);

}  // namespace crowdblend::io::godot
