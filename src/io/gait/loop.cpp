#include "src/io/gait/loop.hpp"

#include <algorithm>
#include <numeric>

#include "src/io/gltf/limits.hpp"
#include "src/io/model/transforms.hpp"
#include "src/io/quantile.hpp"

namespace crowdblend::io {
namespace {

/// In heights: a body that ends nearer than this to its start has only swayed.
constexpr double least_travel = 0.1;
/// In heights: a seam that nobody sees, and one that passes for a loop's.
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

/// Rising, and each once. Exporters put the two keys of a track that holds still anywhere, so those do not count.
std::vector<float> key_times_of(const ModelClip& clip) {
  std::vector<float> times;
  for (const Track& track : clip.tracks) {
    if (track.times.size() > 2) times.insert(times.end(), track.times.begin(), track.times.end());
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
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

ClipLoop::ClipLoop(const ModelData& model, const ModelClip& clip)
    : model_(model),
      clip_(clip),
      frame_(frame_of(clip)),
      size_(Bounds(outline_in(model, sample_clip(model, clip, 0))).height()) {
  if (clip.duration <= 0) return;
  find_travel();
  seam_ = find_seam();
}

std::vector<double> ClipLoop::frame_times(double end) const {
  constexpr double slowest_rate = 23.9;  // Film's is 23.976.
  constexpr double fastest_rate = 120;
  constexpr double slack = 0.04;  // Of a step, for exporters that round times to milliseconds.
  const auto steps_at = [&](double rate) { return std::clamp(std::ceil(end * rate - slack), 1.0, max_frames - 1.0); };
  const std::vector<float> keys = key_times_of(clip_);
  double steps = steps_at(slowest_rate);
  const auto is_on_a_frame = [&](double key) { return std::abs(std::remainder(key / end * steps, 1)) < slack; };
  while (steps < steps_at(fastest_rate) && !std::ranges::all_of(keys, is_on_a_frame)) ++steps;
  std::vector<double> times(static_cast<std::size_t>(steps) + 1);
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = end * static_cast<double>(i) / steps;
  // The key's own time, so that rounding cannot leave a stepped track on the key before.
  for (const double key : keys) {
    if (key <= end && is_on_a_frame(key)) times[static_cast<std::size_t>(std::round(key / end * steps))] = key;
  }
  return times;
}

/// Any joint may hold the travel: where the hips move, feet that hang from the root move with them.
void ClipLoop::find_travel() {
  const std::vector<Transform> first = sample_clip(model_, clip_, 0);
  const std::vector<Transform> last = sample_clip(model_, clip_, clip_.duration);
  const std::vector<Affine> maps = to_scene(model_.joints, first);
  for (std::size_t joint = 0; joint < first.size(); ++joint) {
    const int parent = model_.joints[joint].parent;
    const Affine& above = parent < 0 ? identity_map : maps[static_cast<std::size_t>(parent)];
    const Point step = level(map_step(above, point_of(last[joint].translation) - point_of(first[joint].translation)));
    const Point own_step = map_step(inverted(above), step);
    if (length(step) > least_travel * size_ && length(own_step) < gltf_reader::max_magnitude)
      drifts_.push_back({joint, own_step * (1.0 / clip_.duration)});
  }
  if (drifts_.empty()) return;
  const Point whole =
      level(mean_of(outline_in(model_, last)) - mean_of(outline_in(model_, sample_keys(clip_.duration))));
  if (length(whole) > least_travel * size_) {
    travel_ = whole * (1.0 / clip_.duration);
  } else {
    drifts_.clear();
  }
}

/// Holds the step across the seam against the steps on either side of it.
Seam ClipLoop::find_seam() const {
  const double end = clip_.duration;
  const double across = distance(end, 0);
  if (across <= unseen_seam * size_) return Seam::closed;
  if (end >= fewest_frames * frame_) {
    // A little over a frame, so that rounding cannot leave a stepped track on the same key.
    const double beside = (distance(0, 1.001 * frame_) + distance(end - 0.999 * frame_, end)) / 2;
    if (across < 0.4 * beside) return Seam::closed;
    if (across < 2 * beside) return Seam::open;
  }
  return across < slight_seam * size_ ? Seam::closed : Seam::broken;
}

std::vector<Transform> ClipLoop::sample_keys(double time) const {
  std::vector<Transform> pose = sample_clip(model_, clip_, time);
  for (const Drift& drift : drifts_) {
    std::array<float, 3>& translation = pose[drift.joint].translation;
    translation = floats_of(point_of(translation) - drift.rate * std::clamp<double>(time, 0, clip_.duration));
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
  const std::vector<Point> one = outline_in(model_, sample(time));
  const std::vector<Point> other = outline_in(model_, sample(other_time));
  double sum = 0;
  for (std::size_t i = 0; i < one.size(); ++i) sum += length(one[i] - other[i]);
  return sum / static_cast<double>(one.size());
}

}  // namespace crowdblend::io
