#include "src/tools/cli/trajectories.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"
#include "src/tools/cli/common.hpp"
#include "src/tools/cli/progress.hpp"
#include "src/tools/recordings/units.hpp"

namespace crowdblend::cli {
namespace {

io::TrajectoryOptions parse_trajectory_options(const TrajectoryArgs& args, const std::string& rate_column) {
  io::TrajectoryOptions options{.rate_column = rate_column};
  if (args.columns) {
    const auto roles = io::parse_roles(*args.columns, rate_column);
    if (!roles) throw UsageError("--columns: " + roles.error().message);
    options.columns = *roles;
  }
  if (args.fps) {
    options.fps = io::parse_number<double>(*args.fps);
    if (!(options.fps > 0 && options.fps <= 1e6))
      throw UsageError("--fps: expected a number above 0, up to 1e6, not " + io::excerpt(*args.fps));
  }
  if (args.unit) {
    options.metres_per_unit = io::metres_in(*args.unit);
    if (!options.metres_per_unit)
      throw UsageError("--unit: expected m, cm, mm, km, ft, in or yd, not " + io::excerpt(*args.unit));
  }
  return options;
}

}  // namespace

io::Trajectories load_trajectories(const TrajectoryArgs& args, const std::string& rate_column) {
  const io::TrajectoryOptions options = parse_trajectory_options(args, rate_column);
  io::Trajectories walkers;
  {
    Progress progress("reading");
    walkers = io::read_trajectories(io::LineReader::open(io::to_path(*args.path)), options,
                                    [&](std::size_t rows) { progress.reach(rows); });
  }
  for (const std::string& text : walkers.notes) note(text);
  for (const std::string& text : walkers.warnings) warn(walkers.source, text);
  return walkers;
}

bool has_facings(const io::Trajectories& walkers) {
  return std::ranges::any_of(walkers.samples, [](const auto& sample) { return sample.facing != Vec2(); });
}

void complete_facings(io::Trajectories& walkers, const Following& following) {
  const io::Trajectories::Sample* before = nullptr;
  for (io::Trajectories::Sample& sample : walkers.samples) {
    if (sample.facing == Vec2()) {
      const bool is_new = before == nullptr || before->person != sample.person;
      const auto dt = static_cast<float>(is_new ? 0 : std::min(sample.time - before->time, 1e6));
      if (!is_new) sample.facing = before->facing;
      const Vectors<const float> velocity{{&sample.vx, 1}, {&sample.vy, 1}};
      io::value_of(follow_velocity(following, dt, velocity, {{&sample.facing.x, 1}, {&sample.facing.y, 1}}));
    }
    before = &sample;
  }
}

void add_samples(const io::Trajectories& walkers, std::span<const Parameter> movement, std::size_t state,
                 Recording& recording) {
  std::vector<float> values(recording.width());
  values[0] = static_cast<float>(state);
  for (const std::uint32_t index : order_by(walkers.samples, &io::Trajectories::Sample::line)) {
    const io::Trajectories::Sample& sample = walkers.samples[index];
    values[movement[0].index] = movement.size() == 2 ? sample.vx : std::hypot(sample.vx, sample.vy);
    if (movement.size() == 2) values[movement[1].index] = sample.vy;
    if (recording.extras().facing) {
      values[recording.facing_column()] = sample.facing.x;
      values[recording.facing_column() + 1] = sample.facing.y;
    }
    if (recording.extras().rate) values.back() = sample.rate;
    recording.add(walkers.ids[sample.person], sample.time, values, sample.line);
  }
}

std::string summarize(const BlendTree& tree, const Recording& recording, const ReplayOutputs& layout,
                      std::span<const float> outputs) {
  const std::vector<Recording::Row>& rows = recording.rows();
  const std::vector<std::string> labels = column_labels(tree);
  const auto weight = [&](std::size_t row, std::size_t leaf) { return layout.weights(outputs, row)[leaf]; };
  std::vector<double> totals(labels.size());
  std::vector<std::optional<std::uint32_t>> latest(recording.characters());
  struct {
    float size = 0;
    std::size_t row = 0;
    std::size_t leaf = 0;
  } change;
  std::size_t frames = 0;
  std::optional<double> time;
  for (const std::uint32_t row : order_by(rows, &Recording::Row::time)) {
    if (std::exchange(time, rows[row].time) != rows[row].time) ++frames;
    const std::uint32_t before = std::exchange(latest[rows[row].character], row).value_or(row);
    for (std::size_t leaf = 0; leaf < labels.size(); ++leaf) {
      totals[leaf] += weight(row, leaf);
      if (const float size = std::abs(weight(row, leaf) - weight(before, leaf)); size > change.size)
        change = {size, row, leaf};
    }
  }
  std::string text = fmt::format("{} {}, {} frames, {} rows\neach clip's share:\n", recording.characters(),
                                 recording.characters() == 1 ? "person" : "people", frames, rows.size());
  const double all = std::accumulate(totals.begin(), totals.end(), 0.0);
  for (std::size_t leaf = 0; leaf < labels.size(); ++leaf) {
    text += fmt::format("  {:5.1f}%  {}\n", all > 0 ? 100 * totals[leaf] / all : 0, io::printable(labels[leaf]));
  }
  text += fmt::format("largest weight change in a frame: {:.3f}", change.size);
  if (change.size == 0) return text + "\n";
  return fmt::format("{} ({}, id {}, at {:g} s)\n", text, io::printable(labels[change.leaf]),
                     io::printable(recording.id(rows[change.row].character)), rows[change.row].time);
}

}  // namespace crowdblend::cli
