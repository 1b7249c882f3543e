#include "src/tools/measure/loop.hpp"

#include <algorithm>
#include <numeric>

#include "src/io/model/transforms.hpp"
#include "src/tools/measure/measure.hpp"

#include "src/tools/quantile.hpp"

namespace crowdblend::io {
namespace measuring {
namespace {

/// In statures: a trunk that ends nearer than this to its start has only swayed.
constexpr double least_travel = 0.1;
/// In statures: a seam that nobody sees, and one that passes for a loop's.
constexpr double unseen_seam = 0.002;
constexpr double slight_seam = 0.01;
/// With fewer keys than this, they are poses and not frames.
constexpr double fewest_frames = 6;

/// The usual time between the keys of the track that has most.
double frame_of(const ModelClip& clip) {
  const auto densest = std::ranges::max_element(clip.tracks, {}, [](const Track& track) { return track.times.size(); });
  if (densest == clip.tracks.end() || densest->times.size() < 2) return clip.duration;
  std::vector<double> gaps;
  for (std::size_t key = 1; key < densest->times.size(); ++key)
    gaps.push_back(densest->times[key] - densest->times[key - 1]);
  return quantile(gaps, 0.5);
}

Point translation_of(const Transform& transform) {
  return {transform.translation[0], transform.translation[1], transform.translation[2]};
}

void move_towards(Transform& from, const Transform& to, float share) {
  for (std::size_t i = 0; i < 3; ++i) {
    from.translation[i] = std::lerp(from.translation[i], to.translation[i], share);
    from.scale[i] = std::lerp(from.scale[i], to.scale[i], share);
  }
  auto& turn = from.rotation;
  const float sign = std::inner_product(turn.begin(), turn.end(), to.rotation.begin(), 0.0f) < 0 ? -1.0f : 1.0f;
  for (std::size_t i = 0; i < 4; ++i) turn[i] = std::lerp(turn[i], sign * to.rotation[i], share);
  gltf_reader::make_unit(turn);
}

}  // namespace

ClipLoop::ClipLoop(const Model& model, const Body& body, const ModelClip& clip)
    : model_(model), body_(body), clip_(clip), frame_(frame_of(clip)) {
  if (clip.duration <= 0) return;
  find_travel();
  seam_ = find_seam();
}

/// Any joint may hold the travel: where the hips move, feet that hang from the root move with them.
void ClipLoop::find_travel() {
  const std::vector<Transform> first = sample_clip(model_, clip_, 0);
  const std::vector<Transform> last = sample_clip(model_, clip_, clip_.duration);
  const std::vector<Affine> maps = to_scene(model_.joints, first);
  constexpr Affine scene{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
  Point whole;
  for (std::size_t joint = 0; joint < first.size(); ++joint) {
    const int parent = model_.joints[joint].parent;
    const Affine& above = parent < 0 ? scene : maps[static_cast<std::size_t>(parent)];
    const Point step = level(step_to_scene(above, translation_of(last[joint]) - translation_of(first[joint])));
    if (!(length(step) > least_travel * body_.stature)) continue;
    drifts_.push_back({joint, step_from_scene(above, step) * (1.0 / clip_.duration)});
    if (body_.is_trunk(joint)) whole = whole + step;
  }
  if (length(whole) > least_travel * body_.stature) {
    travel_ = whole * (1.0 / clip_.duration);
  } else {
    drifts_.clear();
  }
}

/// Holds the step across the seam against the steps on either side of it.
Seam ClipLoop::find_seam() const {
  const double end = clip_.duration;
  const double across = distance(end, 0);
  if (across <= unseen_seam * body_.stature) return Seam::closed;
  if (end >= fewest_frames * frame_) {
    // A little over a frame, so that rounding cannot leave a stepped track on the same key.
    const double beside = (distance(0, 1.001 * frame_) + distance(end - 0.999 * frame_, end)) / 2;
    if (across < 0.4 * beside) return Seam::closed;
    if (across < 2 * beside) return Seam::open;
  }
  return across < slight_seam * body_.stature ? Seam::closed : Seam::broken;
}

std::vector<Transform> ClipLoop::sample_keys(double time) const {
  std::vector<Transform> pose = sample_clip(model_, clip_, time);
  for (const Drift& drift : drifts_) {
    const Point place = translation_of(pose[drift.joint]) - drift.rate * std::clamp<double>(time, 0, clip_.duration);
    pose[drift.joint].translation = {static_cast<float>(place.x), static_cast<float>(place.y),
                                     static_cast<float>(place.z)};
  }
  return pose;
}

std::vector<Transform> ClipLoop::sample(double time) const {
  std::vector<Transform> pose = sample_keys(time);
  if (seam_ != Seam::open || time <= clip_.duration) return pose;
  const std::vector<Transform> first = sample_keys(0);
  const auto share = static_cast<float>(std::min((time - clip_.duration) / frame_, 1.0));
  for (std::size_t joint = 0; joint < pose.size(); ++joint) move_towards(pose[joint], first[joint], share);
  return pose;
}

double ClipLoop::distance(double time, double other_time) const {
  const std::vector<Point> one = places_in(model_, sample(time));
  const std::vector<Point> other = places_in(model_, sample(other_time));
  double sum = 0;
  for (const std::size_t joint : body_.fleshed) sum += length(one[joint] - other[joint]);
  return sum / static_cast<double>(body_.fleshed.size());
}

}  // namespace measuring

std::vector<std::vector<Transform>> sample_in_place(const Model& model, const ModelClip& clip,
                                                    const std::vector<double>& times) {
  const measuring::Body body(model);
  const measuring::ClipLoop loop(model, body, clip);
  std::vector<std::vector<Transform>> poses;
  poses.reserve(times.size());
  for (const double time : times) poses.push_back(loop.sample(time));
  return poses;
}

}  // namespace crowdblend::io
