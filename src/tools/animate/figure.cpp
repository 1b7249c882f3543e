#include "src/tools/animate/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/io/model/posing.hpp"
#include "src/io/text/failure.hpp"
#include "src/tools/animate/mirror.hpp"
#include "src/tools/animate/parts.hpp"
#include "src/tools/measure/loop.hpp"

namespace crowdblend::io {
namespace {

struct Bake {
  const Leaf* leaf;
  /// A Transform for each joint of each frame.
  std::vector<Transform> frames;
};

std::span<const float> pose_floats(std::span<const Transform> joints) {
  return {reinterpret_cast<const float*>(joints.data()), joints.size() * pose_components};
}

/// A loop whose last key is not its first again takes a frame more to get back there.
double seconds_to_bake(const Model& model, const ModelClip& clip, const Leaf& leaf) {
  if (leaf.loop != Loop::repeat) return clip.duration;
  const measuring::Body body(model);
  return measuring::ClipLoop(model, body, clip).duration();
}

Bake bake_leaf(const Model& model, const Leaf& leaf) {
  constexpr double frames_per_second = 60;
  constexpr double most_steps = 1200;
  const auto mirror = leaf.mirror ? std::optional(Mirror(model, leaf.name)) : std::nullopt;
  const ModelClip& clip = find_clip(model, leaf.name);
  const double seconds = seconds_to_bake(model, clip, leaf);
  const auto steps = static_cast<int>(std::clamp(std::round(seconds * frames_per_second), 1.0, most_steps));
  std::vector<double> times;
  for (int step = 0; step <= steps; ++step) times.push_back(seconds * (double(step) / steps));
  Bake bake{&leaf, {}};
  for (std::vector<Transform>& pose : sample_in_place(model, clip, times)) {
    if (mirror) pose = mirror->reflect(pose);
    bake.frames.insert(bake.frames.end(), pose.begin(), pose.end());
  }
  return bake;
}

std::vector<Bake> bake_leaves(const Model& model, const BlendTree& tree) {
  std::vector<Bake> bakes;
  for (const Leaf& leaf : tree.leaves()) {
    const auto is_same = [&](const Bake& bake) {
      return bake.leaf->name == leaf.name && bake.leaf->mirror == leaf.mirror;
    };
    if (std::ranges::none_of(bakes, is_same)) bakes.push_back(bake_leaf(model, leaf));
  }
  return bakes;
}

ClipBank bank_of(const Model& model, const BlendTree& tree, const std::vector<Bake>& bakes) {
  std::vector<BakedClip> clips;
  clips.reserve(bakes.size());
  for (const Bake& bake : bakes) clips.push_back({bake.leaf->name, pose_floats(bake.frames), bake.leaf->mirror});
  return value_of(ClipBank::build(tree, model.joints.size(), clips), model.source + ": ");
}

/// Whether each joint moves flesh, a prop or a toe. The others are the rig's controls.
std::vector<bool> seen_joints(const Model& model, std::array<std::size_t, 2> toes) {
  std::vector<bool> seen(model.joints.size());
  for (const std::size_t toe : toes) seen[toe] = true;
  for (const Part& part : parts_of(model)) {
    if (part.parent >= 0 && static_cast<std::size_t>(part.parent) < seen.size())
      seen[static_cast<std::size_t>(part.parent)] = true;
  }
  for (std::size_t i = seen.size(); i-- > 0;) {
    const Joint& joint = model.joints[i];
    if (joint.flesh > 0) seen[i] = true;
    if (seen[i] && joint.parent >= 0) seen[static_cast<std::size_t>(joint.parent)] = true;
  }
  return seen;
}

/// Exporters key every channel, and leave rounding noise in those that were never touched.
bool channel_moves(const Channel& channel, const std::vector<Bake>& bakes, std::size_t joints) {
  const auto first = pose_floats(bakes[0].frames).subspan(channel.offset(), channel.width());
  float size = 0;
  for (const float value : first) size = std::max(size, std::abs(value));
  const auto differs = [&](std::span<const float> values, float sign) {
    return !std::ranges::equal(first, values, [&](float a, float b) { return std::abs(a - sign * b) <= 1e-4f * size; });
  };
  for (const Bake& bake : bakes) {
    const std::span<const float> floats = pose_floats(bake.frames);
    for (std::size_t at = channel.offset(); at < floats.size(); at += joints * pose_components) {
      const auto values = floats.subspan(at, channel.width());
      if (differs(values, 1) && (channel.path != Path::rotation || differs(values, -1))) return true;
    }
  }
  return false;
}

std::vector<Channel> moving_channels(const Model& model, const std::vector<Bake>& bakes,
                                     std::array<std::size_t, 2> toes) {
  const std::vector<bool> seen = seen_joints(model, toes);
  std::vector<Channel> channels;
  for (std::size_t joint = 0; joint < seen.size(); ++joint) {
    for (const Path path : {Path::translation, Path::rotation, Path::scale}) {
      if (seen[joint] && channel_moves({joint, path}, bakes, seen.size())) channels.push_back({joint, path});
    }
  }
  return channels;
}

double usual_toe_level(const Model& model, const std::vector<Bake>& bakes, std::array<std::size_t, 2> toes) {
  std::vector<double> lows;
  lows.reserve(bakes.size());
  for (const Bake& bake : bakes) lows.push_back(lowest_toe(model, bake.frames, toes));
  std::ranges::sort(lows);
  return lows[lows.size() / 2];
}

/// Where the soles come down to in the clips, which need not be where they are at rest.
double ground_level(const Model& model, double toe_level, std::array<std::size_t, 2> toes) {
  const double level = toe_level - (lowest_toe(model, sample_clip(model, {}, 0), toes) - model.bottom);
  // So near 0, the clips were made on y = 0, and the rest is a rolling foot.
  return std::abs(level) < 0.02 * (model.top - model.bottom) ? 0 : level;
}

double scale_for(const Model& model, std::optional<double> height) {
  if (!height) return 1;
  const double own = double{model.top} - model.bottom;
  if (!(own > 1e-6))
    throw Failure(ErrorCode::bad_data, model.source + ": the model has no height for --height to scale");
  return *height / own;
}

}  // namespace

double lowest_toe(const Model& model, std::span<const Transform> frames, std::array<std::size_t, 2> toes) {
  double lowest = HUGE_VAL;
  for (; !frames.empty(); frames = frames.subspan(model.joints.size())) {
    const std::vector<Affine> scene = to_scene(model.joints, frames.first(model.joints.size()));
    for (const std::size_t toe : toes) lowest = std::min(lowest, scene[toe][1][3]);
  }
  return lowest;
}

Figure make_figure(const Model& model, const BlendTree& tree, const Feet& feet, std::optional<double> height) {
  const std::array toes{feet[0].toe, feet[1].toe};
  const std::vector<Bake> bakes = bake_leaves(model, tree);
  const double toe_level = usual_toe_level(model, bakes, toes);
  return {.tree = tree,
          .bank = bank_of(model, tree, bakes),
          .channels = moving_channels(model, bakes, toes),
          .still = {bakes[0].frames.begin(), bakes[0].frames.begin() + std::ssize(model.joints)},
          .toes = toes,
          .scale = scale_for(model, height),
          .ground = ground_level(model, toe_level, toes),
          .toe_level = toe_level};
}

}  // namespace crowdblend::io
