#include "src/tools/animate/route.hpp"

#include <algorithm>
#include <numbers>

namespace crowdblend::io {
namespace {

/// Standard deviations in seconds. The first takes out a tracker's jitter and the corners between sparse rows, and the
/// second the sway of a head from step to step.
constexpr double jitter_seconds = 0.15;
constexpr double sway_seconds = 0.5;
/// Metres. What is wider than this is no sway, but a real turn or stop.
constexpr double widest_sway = 0.08;
/// In m/s. Below it a direction is mostly noise, and the facing holds.
constexpr double slowest_heading = 0.1;
/// Radians. Turning takes steps, so those who shuffle in a queue turn slowly, and never spin.
constexpr double turn_per_metre = 6;
constexpr double turn_per_second = 6;

/// Straight between the rows, and straight on past the ends.
Ground recorded_position(const Timetable& table, const Stay& stay, std::int64_t key) {
  const auto place = [&](const auto& row) { return Ground(row.x - table.origin_x, row.y - table.origin_y); };
  const auto since_start = [&](const auto& row) { return row.time - table.start; };
  if (stay.rows.size() == 1) return place(stay.rows[0]);
  const double time = table.seconds(key);
  const auto next = std::ranges::lower_bound(stay.rows.begin() + 1, stay.rows.end() - 1, time, {}, since_start);
  const auto& before = next[-1];
  // Two rows at almost one time say nothing of the speed.
  const double part = (time - since_start(before)) / std::max(next->time - before.time, 1e-4);
  return place(before) + part * (place(*next) - place(before));
}

/// Fits a line round each value, with Gaussian weights of `deviation` keys. Unlike a mean, that leaves a steady walk
/// as it is right to its ends.
template <class Value>
std::vector<Value> fit_lines(const std::vector<Value>& values, double deviation) {
  const auto reach = static_cast<std::ptrdiff_t>(std::ceil(3.5 * deviation));
  std::vector<double> bell;
  for (std::ptrdiff_t i = 0; i <= reach; ++i) bell.push_back(std::exp(-0.5 * std::pow(double(i) / deviation, 2)));
  std::vector<Value> fitted;
  for (std::ptrdiff_t at = 0; at < std::ssize(values); ++at) {
    double weights = 0, offsets = 0, squares = 0;
    Value sum{}, moment{};
    for (std::ptrdiff_t i = std::max(-reach, -at); i <= std::min(reach, std::ssize(values) - 1 - at); ++i) {
      const double weight = bell[static_cast<std::size_t>(std::abs(i))];
      const auto offset = static_cast<double>(i);
      const Value change = values.begin()[at + i] - values.begin()[at];
      weights += weight;
      offsets += weight * offset;
      squares += weight * offset * offset;
      sum += weight * change;
      moment += weight * offset * change;
    }
    fitted.push_back(values.begin()[at] + (squares * sum - offsets * moment) / (weights * squares - offsets * offsets));
  }
  return fitted;
}

/// Moves each position toward the trend, by at most widest_sway.
void remove_sway(std::vector<Ground>& path, const std::vector<Ground>& trend) {
  for (std::size_t i = 0; i < path.size(); ++i) {
    const Ground sway = trend[i] - path[i];
    path[i] += sway / std::sqrt(1 + std::norm(sway / widest_sway));
  }
}

Ground velocity_into(const std::vector<Ground>& path, std::size_t key, double key_rate) {
  const std::size_t to = std::max<std::size_t>(key, 1);
  return (path[to] - path[to - 1]) * key_rate;
}

/// Those who start by standing face the way that they will go. Those who go nowhere face as the model does.
double first_facing(const std::vector<Ground>& trend, double key_rate) {
  constexpr double walking = 0.3;    // m/s
  constexpr double under_way = 0.4;  // m
  if (const Ground velocity = velocity_into(trend, 0, key_rate); std::abs(velocity) > walking)
    return std::arg(velocity);
  const auto distance = [&](Ground place) { return std::min(std::abs(place - trend[0]), under_way); };
  const Ground way = *std::ranges::max_element(trend, {}, distance) - trend[0];
  return std::abs(way) > 1e-3 ? std::arg(way) : -std::numbers::pi / 2;
}

/// The way that the file says they face, in the row at or before this key. 0 if it does not say.
Ground recorded_facing(const Timetable& table, const Stay& stay, std::int64_t key) {
  const auto since_start = [&](const auto& row) { return row.time - table.start; };
  const auto next =
      std::ranges::upper_bound(stay.rows.begin() + 1, stay.rows.end(), table.seconds(key), {}, since_start);
  return {next[-1].facing.x, next[-1].facing.y};
}

/// Turns toward the facing that is `stated` for a key, even on the spot. Where that is 0, follows the trend.
std::vector<double> plan_facings(const std::vector<Ground>& path, const std::vector<Ground>& trend,
                                 const std::vector<Ground>& stated, double key_rate) {
  std::vector<double> facings{stated[0] != Ground() ? std::arg(stated[0]) : first_facing(trend, key_rate)};
  for (std::size_t key = 1; key < path.size(); ++key) {
    const bool is_stated = stated[key] != Ground();
    const Ground heading = is_stated ? stated[key] : velocity_into(trend, key, key_rate);
    const double wanted = std::remainder(std::arg(heading) - facings.back(), 2 * std::numbers::pi);
    const double by_steps = is_stated ? HUGE_VAL : turn_per_metre * std::abs(path[key] - path[key - 1]);
    const double most = std::min(by_steps, turn_per_second / key_rate);
    facings.push_back(facings.back() + (std::abs(heading) > slowest_heading ? std::clamp(wanted, -most, most) : 0));
  }
  return fit_lines(facings, jitter_seconds * key_rate);
}

/// The keys beyond the stay's own that it is smoothed over, where a stretch cuts off this many seconds of its rows.
std::int64_t keys_of_context(double seconds, double key_rate) {
  return static_cast<std::int64_t>(std::clamp(seconds, 0.0, 4 * sway_seconds) * key_rate);
}

}  // namespace

std::vector<Waypoint> plan_route(const Timetable& table, const Stay& stay) {
  const double rate = table.key_rate;
  const std::int64_t before = keys_of_context(table.start - stay.rows.front().time, rate);
  const std::int64_t after = keys_of_context(stay.rows.back().time - table.start - table.seconds(stay.last_key), rate);
  std::vector<Ground> recorded;
  std::vector<Ground> stated;
  for (std::int64_t key = stay.first_key - before; key <= stay.last_key + after; ++key) {
    recorded.push_back(recorded_position(table, stay, key));
    stated.push_back(recorded_facing(table, stay, key));
  }

  const std::vector<Ground> trend = fit_lines(recorded, sway_seconds * rate);
  std::vector<Ground> path = fit_lines(recorded, jitter_seconds * rate);
  remove_sway(path, trend);
  const std::vector<double> facings = plan_facings(path, trend, stated, rate);

  std::vector<Waypoint> route;
  for (auto key = static_cast<std::size_t>(before); route.size() < stay.key_count(); ++key)
    route.push_back({path[key], velocity_into(path, key, rate), facings[key]});
  return route;
}

}  // namespace crowdblend::io
