#include "src/tools/measure/body.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/io/text/failure.hpp"

namespace crowdblend::io::measuring {
namespace {

/// In scene units. Squares and sums of such coordinates stay finite.
constexpr double furthest_joint = 1e15;

Point column_of(const Affine& map, std::size_t column) { return {map[0][column], map[1][column], map[2][column]}; }

}  // namespace

Point step_to_scene(const Affine& map, Point step) {
  return column_of(map, 0) * step.x + column_of(map, 1) * step.y + column_of(map, 2) * step.z;
}

Point step_from_scene(const Affine& map, Point step) {
  const Point own = step_to_scene(inverted(map), step);
  return std::isfinite(length(own)) ? own : Point{};
}

std::vector<Point> places_of(const Model& model, std::span<const Affine> maps) {
  std::vector<Point> places;
  places.reserve(maps.size());
  for (const Affine& map : maps) {
    const double size =
        length(column_of(map, 0)) + length(column_of(map, 1)) + length(column_of(map, 2)) + length(column_of(map, 3));
    if (!(size < furthest_joint)) {
      throw Failure(ErrorCode::bad_data, fmt::format("{}: node {} is moved or scaled by more than {:g}", model.source,
                                                     model.joints[places.size()].node, furthest_joint));
    }
    places.push_back(column_of(map, 3));
  }
  return places;
}

std::vector<Point> places_in(const Model& model, std::span<const Transform> pose) {
  return places_of(model, to_scene(model.joints, pose));
}

Body::Body(const Model& model) : carried(model.joints.size()) {
  if (model.joints.empty()) throw Failure(ErrorCode::bad_data, model.source + ": there are no joints");
  const bool has_flesh = std::ranges::any_of(model.joints, [](const Joint& joint) { return joint.flesh > 0; });
  std::vector<Transform> pose;
  for (const Joint& joint : model.joints) {
    if (joint.flesh > 0 || !has_flesh) fleshed.push_back(pose.size());
    pose.push_back(joint.rest);
  }
  for (const std::size_t joint : fleshed) carried[joint] = 1 / static_cast<double>(fleshed.size());
  for (std::size_t joint = carried.size(); joint-- > 0;) {
    if (const int parent = model.joints[joint].parent; parent >= 0)
      carried[static_cast<std::size_t>(parent)] += carried[joint];
  }
  rest_maps = to_scene(model.joints, pose);
  rest = places_of(model, rest_maps);
  const auto [lowest, highest] = std::ranges::minmax(fleshed, {}, [&](std::size_t joint) { return rest[joint].y; });
  head = highest;
  stature = std::max(rest[head].y - rest[lowest].y, 0.5 * (double{model.top} - model.bottom));
}

}  // namespace crowdblend::io::measuring
