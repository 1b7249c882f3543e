// A model's animations, as tracks of its joints.
#include <tiny_gltf.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "src/io/gltf/limits.hpp"
#include "src/io/model/accessors.hpp"
#include "src/io/model/steps.hpp"
#include "src/io/model/transforms.hpp"
#include "src/io/text/distinct_names.hpp"

namespace crowdblend::io::gltf_reader {
namespace {

/// Nothing for what is not part of a pose.
std::optional<Path> path_named(const std::string& name, const std::string& place) {
  if (name == "translation") return Path::translation;
  if (name == "rotation") return Path::rotation;
  if (name == "scale") return Path::scale;
  if (name == "weights" || name == "pointer") return std::nullopt;
  refuse("{}: the path {} is not translation, rotation, scale or weights", place, excerpt(name));
}

Interpolation interpolation_named(const std::string& name, const std::string& place) {
  if (name == "LINEAR") return Interpolation::linear;
  if (name == "STEP") return Interpolation::step;
  if (name == "CUBICSPLINE") return Interpolation::cubic_spline;
  refuse("{}: the interpolation {} is not LINEAR, STEP or CUBICSPLINE", place, excerpt(name));
}

void make_rotations_unit(Track& track, const std::string& place) {
  const bool spline = track.interpolation == Interpolation::cubic_spline;
  for (std::size_t key = 0; key < track.times.size(); ++key) {
    const std::span<float, 4> stored(&track.values[4 * (spline ? 3 * key + 1 : key)], 4);
    // A spline's tangents belong to its values as they are.
    std::array<float, 4> copy{stored[0], stored[1], stored[2], stored[3]};
    if (!make_unit(spline ? copy : stored)) refuse("{}: the rotation of key {} has length 0", place, key);
  }
}

Track read_track(std::size_t joint, Path path, const tinygltf::AnimationSampler& sampler, Accessors& accessors,
                 const std::string& place) {
  const std::size_t width = path == Path::rotation ? 4 : 3;
  Track track{joint, path, interpolation_named(sampler.interpolation, place), accessors.read(sampler.input, 1, place),
              accessors.read(sampler.output, width, place)};
  const std::size_t wanted = track.times.size() * (track.interpolation == Interpolation::cubic_spline ? 3 : 1);
  if (track.values.size() != wanted * width) {
    refuse("{}: {} {} keys need {} values, and accessors[{}] has {}", place, track.times.size(), sampler.interpolation,
           wanted, sampler.output, track.values.size() / width);
  }
  if (const auto fall = std::is_sorted_until(track.times.begin(), track.times.end()); fall != track.times.end()) {
    refuse("{}: the times in accessors[{}] go back from {} to {}", place, sampler.input, fall[-1], *fall);
  }
  if (path == Path::rotation) make_rotations_unit(track, place);
  return track;
}

/// Counts times from the clip's first key. Two keys at one time, which exporters write for a jump, are moved apart.
void start_at_zero(ModelClip& clip) {
  constexpr float infinity = std::numeric_limits<float>::infinity();
  float start = infinity;
  for (const Track& track : clip.tracks) start = std::min(start, track.times.front());
  for (Track& track : clip.tracks) {
    float earliest = 0;
    for (float& time : track.times) {
      time = std::max(time - start, earliest);
      earliest = std::nextafter(time, infinity);
    }
    clip.duration = std::max(clip.duration, track.times.back());
  }
}

ModelClip read_clip(const tinygltf::Animation& animation, std::size_t index, std::string name, Accessors& accessors,
                    std::span<const int> by_node) {
  ModelClip clip{std::move(name), 0, {}};
  const std::string clip_place = fmt::format("animations[{}] ({})", index, excerpt(clip.name));
  std::set<std::pair<int, Path>> driven;
  for (std::size_t i = 0; i < animation.channels.size(); ++i) {
    const tinygltf::AnimationChannel& channel = animation.channels[i];
    const std::string place = fmt::format("{}, channel {}", clip_place, i);
    if (static_cast<std::size_t>(channel.sampler) >= animation.samplers.size()) {
      refuse("{}: sampler {} is out of range: there are {}", place, channel.sampler, animation.samplers.size());
    }
    if (channel.target_node < 0) continue;
    const std::optional<Path> path = path_named(channel.target_path, place);
    const int joint = by_node[channel.target_node];
    if (!path || joint < 0) continue;
    if (!driven.emplace(joint, *path).second) {
      refuse("{}: an earlier channel has the {} of nodes[{}]", place, channel.target_path, channel.target_node);
    }
    clip.tracks.push_back(read_track(joint, *path, animation.samplers[channel.sampler], accessors, place));
  }
  start_at_zero(clip);
  return clip;
}

}  // namespace

void read_clips(const ClipFaults& faults, Accessors& accessors, ModelData& model) {
  const std::vector<tinygltf::Animation>& animations = model.file->animations;
  const std::vector<int> by_node = joints_by_node(*model.file, model.joints);
  DistinctNames names(DistinctNames::Style::underscore);
  for (const tinygltf::Animation& animation : animations) names.reserve(printable(animation.name));
  for (std::size_t index = 0; index < animations.size(); ++index) {
    const std::string& given = animations[index].name;
    const std::string name = names.take(trim(given).empty() ? fmt::format("animation_{}", index) : printable(given));
    try {
      if (faults.contains(index)) refuse("{}", faults.at(index));
      model.clips.push_back(read_clip(animations[index], index, name, accessors, by_node));
    } catch (const Refusal& refusal) {
      if (refusal.error().code == ErrorCode::limit_exceeded) throw;
      model.bad_clips.push_back({name, refusal.what()});
    }
  }
  if (model.clips.empty() && !model.bad_clips.empty()) refuse("{}", model.bad_clips[0].fault);
}

}  // namespace crowdblend::io::gltf_reader
