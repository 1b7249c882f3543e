#include "src/tools/measure/study.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "src/tools/measure/body.hpp"
#include "src/tools/quantile.hpp"

namespace crowdblend::io::measuring {
namespace {

// Reads steps from the paths of a foot's joints, in a loop that plays in place.

/// A point's places at even times around a loop, without the first again. Not empty.
using Trail = std::vector<Point>;

/// A joint is down in the lowest part of its lift. More takes in the swing of a run, and less misses a heel that sinks.
constexpr double down_share = 0.15;
/// A joint that is down is planted once it has this share of the ground's speed.
constexpr double planted_share = 0.75;

/// The height under which the joint is down.
double down_height(const Trail& trail) {
  const auto [lowest, highest] = std::ranges::minmax(trail, {}, &Point::y);
  return std::lerp(lowest.y, highest.y, down_share) + 1e-6 * length(highest - lowest);
}

/// From one sample to the next, in scene units a loop.
Point velocity_at(const Trail& trail, std::size_t i) {
  return level(trail[(i + 1) % trail.size()] - trail[i]) * static_cast<double>(trail.size());
}

bool is_down(const Trail& trail, std::size_t i, double height) {
  return (trail[i].y + trail[(i + 1) % trail.size()].y) / 2 <= height;
}

Point median_of(const std::vector<Point>& velocities) {
  std::vector<double> x;
  std::vector<double> z;
  for (const Point& velocity : velocities) {
    x.push_back(velocity.x);
    z.push_back(velocity.z);
  }
  return velocities.empty() ? Point{} : Point{quantile(x, 0.5), 0, quantile(z, 0.5)};
}

std::vector<bool> planted_samples(const std::vector<Trail>& foot, Point ground) {
  std::vector<bool> planted(foot[0].size());
  for (const Trail& trail : foot) {
    const double height = down_height(trail);
    for (std::size_t i = 0; i < trail.size(); ++i) {
      if (is_down(trail, i, height) && dot(velocity_at(trail, i), ground) > planted_share * dot(ground, ground))
        planted[i] = true;
    }
  }
  return planted;
}

/// The median velocity of the ground under a toe while it is down, in scene units a loop. The body's is the opposite.
Point ground_velocity(const Trail& toe) {
  const double height = down_height(toe);
  std::vector<Point> velocities;
  for (std::size_t i = 0; i < toe.size(); ++i) {
    if (is_down(toe, i, height)) velocities.push_back(velocity_at(toe, i));
  }
  // A foot that skims the ground is also down for some of its swing, which would pull the median towards 0.
  const Point rough = median_of(velocities);
  std::erase_if(velocities, [&](Point velocity) { return dot(velocity, rough) < 0; });
  return median_of(velocities);
}

/// A footfall is the first planted sample after a swing, so a foot that bounces or drags still falls once a stride.
/// When the foot comes down on ground that has this velocity, as rising fractions of the loop. The toe's trail is last.
std::vector<float> footfalls_of(const std::vector<Trail>& foot, Point ground) {
  const std::vector<bool> planted = planted_samples(foot, ground);
  const Trail& toe = foot.back();
  const auto ahead = [&](Point place) { return -dot(place, ground); };
  const auto [rearmost, foremost] = std::ranges::minmax_element(toe, {}, ahead);
  const double rear = std::lerp(ahead(*rearmost), ahead(*foremost), 0.35);
  const double front = std::lerp(ahead(*rearmost), ahead(*foremost), 0.65);
  enum class Stage { behind, landing, landed } stage = Stage::behind;
  std::vector<float> falls;
  for (std::size_t step = 0; step < toe.size(); ++step) {
    const std::size_t i = (static_cast<std::size_t>(rearmost - toe.begin()) + step) % toe.size();
    if (stage == Stage::behind && ahead(toe[i]) > front) stage = Stage::landing;
    if (stage == Stage::landing && planted[i]) {
      falls.push_back(static_cast<float>(i) / static_cast<float>(toe.size()));
      stage = Stage::landed;
    }
    if (stage == Stage::landed && ahead(toe[i]) < rear) stage = Stage::behind;
  }
  std::ranges::sort(falls);
  return falls;
}

/// When it leaves the ground.
std::vector<float> liftoffs_of(std::vector<Trail> foot, Point ground) {
  for (Trail& trail : foot) std::reverse(trail.begin() + 1, trail.end());
  std::vector<float> times = footfalls_of(foot, ground * -1);
  for (float& time : times) time = time == 0 ? 0 : 1 - time;
  std::ranges::sort(times);
  return times;
}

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
