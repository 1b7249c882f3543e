// The nodes of a model that each person needs besides the joints.
#pragma once

#include <cstddef>
#include <vector>

#include "src/io/model/model.hpp"

namespace crowdblend::io {

/// A skinned mesh, a rigid mesh that a joint carries, or a node between such a prop and its joint.
struct Part {
  /// Its index among the file's nodes. A joint's own mesh is a part below that joint, with the joint's node.
  std::size_t node = 0;
  /// An index into the model's joints followed by the earlier parts. -1 for a skinned mesh, which its skin places.
  int parent = -1;
};

/// Meshes that no joint carries, such as a floor, are left out.
std::vector<Part> parts_of(const Model& model);

}  // namespace crowdblend::io
