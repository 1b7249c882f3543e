#include "src/tools/animate/figure.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "src/io/text/failure.hpp"

namespace crowdblend::io {
namespace {

/// Whether each joint moves a part. The others are the rig's controls.
std::vector<bool> seen_joints(const ModelData& model) {
  std::vector<bool> seen(model.joints.size());
  for (std::size_t i = seen.size(); i-- > 0;) {
    if (model.joints[i].moves_mesh) seen[i] = true;
    if (seen[i] && model.joints[i].parent >= 0) seen[static_cast<std::size_t>(model.joints[i].parent)] = true;
  }
  return seen;
}

/// One leaf alone, at a time in seconds.
std::vector<Transform> pose_of_leaf(const ClipBank& bank, std::uint32_t leaf, float time) {
  const float weight = 1;
  std::vector<Transform> pose(bank.joint_count());
  const CrowdFrame frame{.active_clips = Matrix<const std::uint32_t>::rows(&leaf, 1, 1),
                         .active_weights = Matrix<const float>::rows(&weight, 1, 1),
                         .active_times = Matrix<const float>::rows(&time, 1, 1)};
  value_of(sample_poses(bank, frame, {{reinterpret_cast<float*>(pose.data()), pose.size() * pose_components}}));
  return pose;
}

/// Exporters key every channel, and leave rounding noise in those that were never touched.
bool differs(std::span<const float> first, std::span<const float> values, Path path) {
  float size = 0;
  for (const float value : first) size = std::max(size, std::abs(value));
  const auto is_near = [&](float sign) {
    return std::ranges::equal(first, values, [&](float a, float b) { return std::abs(a - sign * b) <= 1e-4f * size; });
  };
  return !is_near(1) && (path != Path::rotation || !is_near(-1));
}

/// Plays each clip of the figure's bank, and sees what leaves its still pose.
std::vector<Channel> moving_channels(const ModelData& model, Figure& figure) {
  constexpr int samples_per_clip = 240;
  const std::vector<bool> seen = seen_joints(model);
  std::vector<Channel> channels;
  for (std::size_t joint = 0; joint < seen.size(); ++joint) {
    for (const Path path : {Path::translation, Path::rotation, Path::scale}) {
      if (seen[joint]) channels.push_back({joint, path});
    }
  }
  std::vector<Channel> moving;
  std::set<std::pair<std::string_view, bool>> played;
  for (std::uint32_t index = 0; index < figure.tree.leaves().size(); ++index) {
    const Leaf& leaf = figure.tree.leaves()[index];
    if (leaf.duration > 0 && !played.emplace(leaf.name, leaf.mirror).second) continue;
    for (int i = 0; i <= samples_per_clip; ++i) {
      std::vector<Transform> pose =
          pose_of_leaf(figure.bank, index, leaf.duration * static_cast<float>(i) / samples_per_clip);
      std::erase_if(channels, [&](const Channel& channel) {
        const auto& [joint, path] = channel;
        const bool moves = differs(floats_of(figure.still[joint], path), floats_of(pose[joint], path), path);
        if (moves) moving.push_back(channel);
        return moves;
      });
    }
  }
  std::ranges::sort(moving, {}, &Channel::offset);
  return moving;
}

}  // namespace

Figure make_figure(const Model& model, const BlendTree& tree, double scale, double unit) {
  const detail::LoadedModel& loaded = inside_of(model);
  Figure figure{
      .tree = tree, .bank = value_of(model.bake(tree)), .soles = loaded.stance.soles, .scale = scale, .unit = unit};
  figure.still = pose_of_leaf(figure.bank, 0, 0);
  figure.channels = moving_channels(loaded.data, figure);
  return figure;
}

SolePlaces sole_places(const ModelData& model, const Figure& figure, std::span<const Transform> pose) {
  const std::vector<Affine> maps = to_scene(model.joints, pose);
  SolePlaces places;
  for (std::size_t side = 0; side < places.size(); ++side) {
    for (const std::size_t vertex : figure.soles[side])
      places[side].push_back(place_of(model.outline[vertex], maps) * figure.scale);
  }
  return places;
}

}  // namespace crowdblend::io
