#include "src/tools/recordings/clues.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "src/io/quantile.hpp"

namespace crowdblend::io {
namespace {

/// The range of the finite values of one coordinate.
struct Reach {
  double least = HUGE_VAL;
  double most = -HUGE_VAL;

  void add(double value) {
    if (!std::isfinite(value)) return;
    least = std::min(least, value);
    most = std::max(most, value);
  }
  double size() const { return std::max(most - least, 0.0); }
};

/// In m/s. Anyone slower is standing, whatever the rate.
constexpr float standing_speed = 0.1f;

/// Walkers' median is near 1.4 m/s. A queue is slow as well, but it stops and goes, whereas at too low a rate everyone
/// creeps along at much the same speed.
std::string judge_median(std::vector<float> speeds, float brisk, const TrajectoryFormat& format) {
  constexpr float fastest_walk = 2;
  constexpr float slowest_walk = 0.5f;
  const bool guesses_clock = (format.has(Role::time) ? format.ticks_per_second : format.fps).origin == Origin::assumed;
  const bool guesses_unit = format.metres_per_unit.origin == Origin::assumed;
  const bool creeps = guesses_clock && brisk < slowest_walk && quantile(speeds, 0.25) > brisk / 2;
  std::erase_if(speeds, [](float speed) { return speed < standing_speed; });
  const float median = quantile(std::move(speeds), 0.5);
  // A time column that names no unit is in seconds or, by a factor that the percentile shows, is not.
  const bool guesses = guesses_unit || (guesses_clock && !format.has(Role::time));
  if (!guesses || !(creeps || median > fastest_walk)) return "";
  return fmt::format(
      "the median speed of those who move is {:.3g} m/s, and a walker's is near 1.4; if what was assumed is wrong, "
      "give "
      "--fps or --unit",
      median);
}

}  // namespace

void take_rate_from(Fixes& fixes, Origin origin, std::span<const double> clues) {
  if (fixes.format.fps.origin != Origin::assumed) return;
  std::vector<const Fix*> latest(fixes.people.ids().size());
  std::vector<double> rates;
  for (const Fix& fix : fixes.all) {
    const Fix* before = std::exchange(latest[fix.person], &fix);
    if (before == nullptr) continue;
    const double now = clues[&fix - fixes.all.data()];
    const double then = clues[before - fixes.all.data()];
    if (origin == Origin::stamps && now == then) return;  // They are coarser than the frames.
    const double seconds = origin == Origin::stamps
                               ? std::abs(now - then)
                               : std::hypot(fix.x - before->x, fix.y - before->y) / ((now + then) / 2);
    const double rate = std::abs(fix.time - before->time) / seconds;
    if (rate > 1e-3 && rate < 1e6) rates.push_back(rate);
  }
  if (rates.empty()) return;
  // The clues are rounded, so a rate within 2% of a whole number is that number.
  const double rate = quantile(std::move(rates), 0.5);
  const bool is_whole = std::abs(rate - std::round(rate)) < 0.02 * rate;
  fixes.format.fps = {is_whole ? std::round(rate) : std::round(rate * 1000) / 1000, origin};
}

void choose_ground_axes(Fixes& fixes, std::span<const double> z) {
  std::vector<std::array<Reach, 3>> reaches(fixes.people.ids().size());
  Reach all_y;
  Reach all_z;
  for (std::size_t i = 0; i < z.size(); ++i) {
    const Fix& fix = fixes.all[i];
    reaches[fix.person][0].add(fix.x);
    reaches[fix.person][1].add(fix.y);
    reaches[fix.person][2].add(z[i]);
    all_y.add(fix.y);
    all_z.add(z[i]);
  }
  std::array<double, 3> ways{};  // How far people get along x, y and z, in all.
  for (const auto& person : reaches) {
    for (std::size_t axis = 0; axis < 3; ++axis) ways[axis] += person[axis].size();
  }
  if (ways[2] <= std::max(2 * ways[1], 0.1 * ways[0])) return;
  // A walk up stairs along x looks the same, unless it would be too steep or nobody is beside anybody else.
  constexpr double steepest_stairs = 0.8;
  const bool is_sure = ways[2] > steepest_stairs * ways[0];
  if (!is_sure && all_y.size() > 0.1 * all_z.size()) {
    fixes.warnings.emplace_back(
        "people move further along z than along y; if y points up, give --columns, with y in the place of z");
    return;
  }
  for (std::size_t i = 0; i < z.size(); ++i) fixes.all[i].y = z[i];
  for (Heading& column : fixes.format.columns) {
    if (column.role == Role::y || column.role == Role::z) column.role = column.role == Role::z ? Role::y : Role::other;
  }
  (is_sure ? fixes.notes : fixes.warnings)
      .emplace_back("y hardly changes, so it is taken to point up, with z along the ground; --columns changes that");
}

std::string judge_speeds(std::span<const Trajectories::Sample> samples, const TrajectoryFormat& format) {
  constexpr float fastest_run = 6;
  std::vector<float> speeds;
  for (const Trajectories::Sample& sample : samples) {
    if (const float speed = std::hypot(sample.vx, sample.vy); std::isfinite(speed)) speeds.push_back(speed);
  }
  if (speeds.empty()) return "";
  const float brisk = quantile(speeds, 0.9);  // The fastest tenth, since in a queue most people stand still.
  if (brisk >= standing_speed && brisk <= fastest_run) return judge_median(std::move(speeds), brisk, format);
  const bool may_be_finer = brisk < standing_speed && format.has(Role::time);
  return fmt::format(
      "these are not the speeds of people: the 90th percentile is {:.3g} m/s; check --unit, --fps and --columns{}",
      brisk, may_be_finer ? ", which takes time/ms for milliseconds" : "");
}

}  // namespace crowdblend::io
