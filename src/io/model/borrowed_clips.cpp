// Clips from another file of the same rig, which may have been exported with another up axis or in other units.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "src/io/gltf/limits.hpp"
#include "src/io/model/names.hpp"
#include "src/io/model/posing.hpp"
#include "src/io/model/transforms.hpp"
#include "src/io/quantile.hpp"
#include "src/io/text/distinct_names.hpp"

namespace crowdblend::io {
namespace borrowing {
namespace {

using JointPairs = std::vector<std::optional<std::size_t>>;
using Rotation = std::array<float, 4>;

/// Without a namespace, and folded: Mixamo writes "mixamorig:Hips", "mixamorig1:Hips", "mixamorigHips" or "Hips".
std::string bare_joint_name(std::string_view name) {
  constexpr std::string_view mixamo = "mixamorig";
  const std::string bare = fold_name(name.substr(name.find_last_of("|:") + 1));
  return bare.starts_with(mixamo) ? bare.substr(mixamo.size()) : bare;
}

/// For each joint of `other`, the model's joint of that name. No two get the same.
JointPairs pair_joints(const ModelData& model, const ModelData& other) {
  JointPairs pairs(other.joints.size());
  std::vector<bool> taken(model.joints.size());
  for (const bool bare : {false, true}) {
    const auto key = [&](const Joint& joint) { return bare ? bare_joint_name(joint.name) : joint.name; };
    std::multimap<std::string, std::size_t> unpaired;
    for (std::size_t joint = 0; joint < taken.size(); ++joint) {
      if (!taken[joint] && !model.joints[joint].name.empty()) unpaired.emplace(key(model.joints[joint]), joint);
    }
    for (std::size_t joint = 0; joint < pairs.size(); ++joint) {
      const auto [first, last] = unpaired.equal_range(key(other.joints[joint]));
      if (pairs[joint] || first == last) continue;
      pairs[joint] = first->second;
      taken[first->second] = true;
      unpaired.erase(first);
    }
  }
  return pairs;
}

/// The usual length of a bone in the model over that in `other`, as between metres and centimetres.
double size_ratio(const ModelData& model, const ModelData& other, const JointPairs& pairs) {
  std::vector<double> ratios;
  for (std::size_t joint = 0; joint < pairs.size(); ++joint) {
    const double theirs = length(point_of(other.joints[joint].rest.translation));
    if (pairs[joint] && theirs > 0)
      ratios.push_back(length(point_of(model.joints[*pairs[joint]].rest.translation)) / theirs);
  }
  return ratios.empty() ? 1 : quantile(ratios, 0.5);
}

void check_same_rig(const ModelData& model, const ModelData& other, const JointPairs& pairs) {
  const auto paired =
      static_cast<std::size_t>(std::ranges::count_if(pairs, [](const auto& pair) { return pair.has_value(); }));
  if (2 * paired >= std::min(pairs.size(), model.joints.size())) return;
  throw Failure(ErrorCode::bad_data, fmt::format("{}: only {} of its {} joints are named as in {}; retarget its clips",
                                                 other.source, paired, pairs.size(), model.source));
}

/// For each joint, the scene's +Y in its parent's space at rest, of any length.
std::vector<Point> ups_of(const ModelData& model) {
  const std::vector<Affine> rest = to_scene(model.joints, sample_clip(model, {}, 0));
  std::vector<Point> ups;
  ups.reserve(rest.size());
  for (const Joint& joint : model.joints)
    ups.push_back(column_of(inverted(joint.parent < 0 ? identity_map : rest[joint.parent]), 1));
  return ups;
}

/// The shortest rotation from one direction to another. It is a half turn about X if they are opposite.
Rotation rotation_between(Point a, Point b) {
  const double lengths = length(a) * length(b);
  if (!std::isnormal(lengths)) return {0, 0, 0, 1};
  const auto [x, y, z] =
      floats_of(Point{a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x} * (1 / lengths));
  Rotation rotation{x, y, z, static_cast<float>(1 + dot(a, b) / lengths)};
  return gltf_reader::make_unit(rotation) ? rotation : Rotation{1, 0, 0, 0};
}

/// Takes the tracks of `other` to the model's joints.
class Retargeter {
 public:
  Retargeter(const ModelData& model, const ModelData& other)
      : model_(model),
        other_(other),
        pairs_(pair_joints(model, other)),
        driven_(pairs_.size()),
        tilts_(pairs_.size(), {0, 0, 0, 1}) {
    check_same_rig(model, other, pairs_);
    ratio_ = size_ratio(model, other, pairs_);
    for (const ModelClip& clip : other.clips) {
      for (const Track& track : clip.tracks) driven_[track.joint] = pairs_[track.joint].has_value();
    }
    const std::vector<Point> ups = ups_of(model);
    const std::vector<Point> other_ups = ups_of(other);
    for (std::size_t joint = 0; joint < pairs_.size(); ++joint) {
      const int parent = other.joints[joint].parent;
      if (parent >= 0 && driven_[parent]) {
        driven_[joint] = true;
      } else if (driven_[joint]) {
        tilts_[joint] = rotation_between(other_ups[joint], ups[pairs_[joint].value_or(0)]);
      }
    }
  }

  /// An exporter leaves out a rotation that stays at its own rest, which need not be the model's.
  std::vector<Track> tracks_of(const ModelClip& clip) const {
    std::vector<Track> tracks = clip.tracks;
    std::vector<bool> at_rest = driven_;
    for (const Track& track : tracks) at_rest[track.joint] = at_rest[track.joint] && track.path != Path::rotation;
    for (std::size_t joint = 0; joint < at_rest.size(); ++joint) {
      const Rotation& rest = other_.joints[joint].rest.rotation;
      if (at_rest[joint])
        tracks.push_back({.joint = joint, .path = Path::rotation, .times = {0}, .values = {rest.begin(), rest.end()}});
    }
    std::erase_if(tracks, [&](const Track& track) { return !pairs_[track.joint]; });
    for (Track& track : tracks) convert(track);
    return tracks;
  }

 private:
  /// Each step is linear, so it serves a spline's tangents too.
  void convert(Track& track) const {
    const std::size_t theirs = std::exchange(track.joint, pairs_[track.joint].value_or(0));
    const Affine tilt = affine_of({.rotation = tilts_[theirs]});
    const std::size_t width = track.path == Path::rotation ? 4 : 3;
    for (std::span<float> values = track.values; !values.empty(); values = values.subspan(width)) {
      if (track.path == Path::rotation) {
        std::ranges::copy(product(tilts_[theirs], {values[0], values[1], values[2], values[3]}), values.begin());
        continue;
      }
      const Point value{values[0], values[1], values[2]};
      const Point converted =
          track.path == Path::translation ? map_step(tilt, value) * ratio_ : value * scale_ratio(track.joint, theirs);
      if (!(length(converted) <= gltf_reader::max_magnitude))
        throw Failure(ErrorCode::bad_data,
                      fmt::format("{}: in the units of {}, a key is over 1e12", other_.source, model_.source));
      std::ranges::copy(floats_of(converted), values.begin());
    }
  }

  double scale_ratio(std::size_t ours, std::size_t theirs) const {
    const double own = length(point_of(other_.joints[theirs].rest.scale));
    return own > 0 ? length(point_of(model_.joints[ours].rest.scale)) / own : 1;
  }

  const ModelData& model_;
  const ModelData& other_;
  JointPairs pairs_;
  /// For each joint of `other`: whether its clips move it, and what brings the topmost of those upright in the model.
  std::vector<bool> driven_;
  std::vector<Rotation> tilts_;
  double ratio_ = 1;
};

}  // namespace
}  // namespace borrowing

void add_clips(ModelData& model, const ModelData& other, const std::string& file_name) {
  if (other.clips.empty()) throw Failure(ErrorCode::not_found, other.source + ": there are no clips in it");
  const borrowing::Retargeter retargeter(model, other);
  DistinctNames names(DistinctNames::Style::underscore);
  for (const ModelClip& clip : model.clips) names.take(clip.name);
  std::vector<ModelClip> clips;
  clips.reserve(other.clips.size());
  for (const ModelClip& clip : other.clips)
    clips.push_back({names.take(telling_words(clip.name).empty() ? file_name : clip.name), clip.duration,
                     retargeter.tracks_of(clip)});
  model.clips.insert(model.clips.end(), std::make_move_iterator(clips.begin()), std::make_move_iterator(clips.end()));
  for (const BadClip& bad : other.bad_clips) model.bad_clips.push_back({bad.name, other.source + ": " + bad.fault});
}

}  // namespace crowdblend::io
