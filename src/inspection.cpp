#include "src/inspection.hpp"

#include "kernels/tables/geometry.hpp"
#include "src/access.hpp"
#include "src/space/mesh.hpp"
#include "src/space/space.hpp"
#include "src/space/validate.hpp"
#include "src/tree/tree.hpp"

namespace crowdblend::inspection {

Tolerances tolerances() { return {detail::near_distance, detail::min_clip_angle}; }

std::vector<Vec2> seen_positions(const BlendSpaceDesc& desc) {
  const std::size_t dimensions = detail::find_algorithm(desc.algorithm)->dimensions;
  return *detail::mapped_positions(desc, dimensions, detail::axis_maps(desc, dimensions).value_or(detail::AxisMaps()));
}

std::vector<Triangle> triangles_of(const BlendSpace& space) { return detail::Access::inside(space)->layout.triangles; }

bool overlap(std::span<const Vec2> positions, Triangle a, Triangle b) { return detail::overlap(positions, a, b); }

double signed_angle(Vec2 a, Vec2 b) { return detail::signed_angle(a, b); }

MovingSpace moving_space(const BlendTree& tree) {
  const detail::Tree& inside = *detail::Access::inside(tree);
  const detail::Node* node = inside.moving_node();
  if (node == nullptr) return {};
  if (node == &inside.nodes[0]) return {&tree.desc()};
  const std::size_t state = inside.state_of(node->first_leaves[0]);
  return {tree.desc().clips[state].space.get(), state};
}

std::string clip_label(const BlendSpaceDesc& desc, std::size_t clip) { return detail::clip_label(desc, clip); }

std::string to_text(Vec2 position) { return detail::to_text(position); }

}  // namespace crowdblend::inspection
