#include "src/tools/measure/study.hpp"

#include <algorithm>
#include <numeric>

#include "src/tools/measure/steps.hpp"

namespace crowdblend::io::measuring {
namespace {

/// A sprinter's foot is down for two or three frames, so each is sampled several times, within these bounds.
constexpr double samples_per_frame = 4;
constexpr double fewest_samples = 120;
constexpr double most_samples = 2400;
/// In statures a second: anything slower stays in place.
constexpr double least_speed = 0.05;
/// In statures: feet that keep this near to one place take no steps.
constexpr double least_step = 0.03;
/// In statures: a leg whose last joint is higher than this has no joint in its foot.
constexpr double highest_toe = 0.2;

bool is_stepped(const ModelClip& clip) {
  std::size_t stepped = 0;
  std::size_t all = 0;
  for (const Track& track : clip.tracks) {
    if (track.times.size() <= 2) continue;  // Exporters step the tracks that hold still.
    all += track.times.size();
    if (track.interpolation == Interpolation::step) stepped += track.times.size();
  }
  return 2 * stepped > all;
}

/// Stepped keys have no velocity between them, so they are sampled once each.
std::vector<double> sample_times(const ModelClip& clip, const ClipLoop& loop) {
  if (loop.duration() <= 0 || loop.frame() <= 0) return {0};
  const double frames = std::round(loop.duration() / loop.frame());
  const bool stepped = is_stepped(clip);
  const double count = stepped ? std::clamp(frames, 1.0, most_samples)
                               : std::clamp(frames * samples_per_frame, fewest_samples, most_samples);
  std::vector<double> times(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < times.size(); ++i)
    times[i] = (static_cast<double>(i) + (stepped ? 0.01 : 0)) * loop.duration() / count;
  return times;
}

/// A trail for each joint. That of a leg without a foot is of the point where it meets the ground.
std::vector<Trail> trails_of(const Model& model, const Body& body, const Feet& feet, const ClipLoop& loop,
                             const std::vector<double>& times) {
  std::vector<Trail> trails(model.joints.size());
  for (const double time : times) {
    const std::vector<Affine> maps = to_scene(model.joints, loop.sample(time));
    std::vector<Point> places = places_of(model, maps);
    for (const Foot& foot : feet) {
      const double drop = body.rest[foot.toe].y - model.bottom;
      if (drop <= highest_toe * body.stature) continue;
      const Point sole = step_from_scene(body.rest_maps[foot.toe], {0, -drop, 0});
      places[foot.toe] = places[foot.toe] + step_to_scene(maps[foot.toe], sole);
    }
    for (std::size_t joint = 0; joint < trails.size(); ++joint) trails[joint].push_back(places[joint]);
  }
  return trails;
}

Point mean_of(const Trail& trail) {
  return std::accumulate(trail.begin(), trail.end(), Point{}) * (1 / static_cast<double>(trail.size()));
}

double reach_of(const Trail& trail) {
  const Point mean = mean_of(trail);
  return length(std::ranges::max(trail, {}, [&](Point place) { return length(place - mean); }) - mean);
}

void study_posture(const Model& model, const Body& body, const Feet& feet, const std::vector<Trail>& trails,
                   Study& study) {
  const double unit = 1 / body.stature;
  const Point head = mean_of(trails[body.head]);
  double ground = head.y;
  Point between_feet;
  for (std::size_t side = 0; side < feet.size(); ++side) {
    const Trail& toe = trails[feet[side].toe];
    const double lowest = std::ranges::min(toe, {}, &Point::y).y;
    ground = std::min(ground, lowest);
    between_feet = between_feet + mean_of(toe) * 0.5;
    study.foot_motion = std::max(study.foot_motion, reach_of(toe) * unit);
    study.lowest[side] = lowest * unit;
  }
  study.uprightness = (head.y - ground) / std::max(body.rest[body.head].y - model.bottom, 0.1 * body.stature);
  study.lean = length(level(head - between_feet)) * unit;
  for (const std::size_t joint : body.fleshed) {
    study.posture.push_back((mean_of(trails[joint]) - Point{head.x, ground, head.z}) * unit);
    study.motion += reach_of(trails[joint]) * unit / static_cast<double>(body.fleshed.size());
  }
}

/// Returns the ground's velocity, in scene units a loop.
Point study_velocity(const Body& body, const Feet& feet, const ClipLoop& loop, const std::vector<Trail>& trails,
                     Study& study) {
  const Point left = ground_velocity(trails[feet[0].toe]);
  const Point right = ground_velocity(trails[feet[1].toe]);
  const bool travels = length(loop.travel()) > 0;
  const Point ground = travels ? loop.travel() * -loop.duration() : (left + right) * 0.5;
  const bool steps = study.foot_motion > least_step && length(ground) > least_speed * body.stature * loop.duration();
  if (!travels && !steps) return {};
  study.disagreement = length(left - right) / length(ground);
  study.measured.evidence = travels ? Evidence::root : Evidence::feet;
  // The model's right is -X, and the ground goes the other way.
  study.measured.velocity = {static_cast<float>(ground.x / loop.duration()),
                             static_cast<float>(-ground.z / loop.duration())};
  study.pace = study.speed() / body.stature;
  return ground;
}

}  // namespace

Study study_clip(const Model& model, const Body& body, const Feet& feet, std::size_t clip) {
  const ClipLoop loop(model, body, model.clips[clip]);
  const std::vector<Trail> trails = trails_of(model, body, feet, loop, sample_times(model.clips[clip], loop));
  Study study;
  study.measured.clip = clip;
  study.measured.duration = static_cast<float>(loop.duration());
  study.seam = loop.seam();
  study_posture(model, body, feet, trails, study);
  const Point ground = study_velocity(body, feet, loop, trails, study);
  if (!study.moves()) return study;
  for (std::size_t side = 0; side < feet.size(); ++side) {
    std::vector<Trail> foot;
    for (const std::size_t joint : feet[side].joints) foot.push_back(trails[joint]);
    study.measured.footfalls[side] = footfalls_of(foot, ground);
    study.liftoffs[side] = liftoffs_of(foot, ground);
  }
  return study;
}

}  // namespace crowdblend::io::measuring
