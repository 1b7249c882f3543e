#include "src/tools/measure/steps.hpp"

#include <algorithm>

#include "src/tools/quantile.hpp"

namespace crowdblend::io::measuring {
namespace {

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

}  // namespace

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

std::vector<float> liftoffs_of(std::vector<Trail> foot, Point ground) {
  for (Trail& trail : foot) std::reverse(trail.begin() + 1, trail.end());
  std::vector<float> times = footfalls_of(foot, ground * -1);
  for (float& time : times) time = time == 0 ? 0 : 1 - time;
  std::ranges::sort(times);
  return times;
}

}  // namespace crowdblend::io::measuring
