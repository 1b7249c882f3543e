#include "src/tools/recordings/trajectory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "src/io/text/text.hpp"
#include "src/tools/recordings/clues.hpp"

namespace crowdblend::io {
namespace {

/// From the file's units to seconds and metres.
void convert_units(Fixes& fixes, const LineReader& lines) {
  const TrajectoryFormat& format = fixes.format;
  const double ticks = (format.has(Role::time) ? format.ticks_per_second : format.fps).value;
  for (Fix& fix : fixes.all) {
    fix.time /= ticks;
    fix.x *= format.metres_per_unit.value;
    fix.y *= format.metres_per_unit.value;
    if (!std::isfinite(fix.time)) lines.fail(fix.line, "the frame or time must be finite");
  }
}

Trajectories::Sample sample_at(const Fix& at, const Fix& from, const Fix& to) {
  const double seconds = to.time - from.time;
  const auto speed = [&](double way) { return narrowed(seconds > 0 ? way / seconds : 0); };
  return {at.time, at.x, at.y, speed(to.x - from.x), speed(to.y - from.y), at.person, at.rate, at.line, at.facing};
}

/// Forward differences. The last position repeats the one before, and a lone one stands still.
void add_differences(std::span<const Fix> path, const LineReader& lines, Trajectories& result) {
  for (std::size_t i = 0; i < path.size(); ++i) {
    const std::size_t to = std::min(i + 1, path.size() - 1);
    if (to > i && path[to].time == path[i].time) {
      lines.fail(path[to].line,
                 fmt::format("id {} already has a position at this time, on line {}; remove one, or check --columns",
                             excerpt(result.ids[path[i].person]), path[i].line));
    }
    result.samples.push_back(sample_at(path[i], path[to == 0 ? 0 : to - 1], path[to]));
  }
}

/// The positions at the multiples of 1 / fps, so that everyone shares their frames. A path between two of them gets the
/// later.
std::vector<Fix> resample(std::span<const Fix> path, double fps, std::size_t room, const LineReader& lines) {
  constexpr double slack = 1e-6;  // Frames. 0.4 s times 25 must be frame 10, whichever way it rounds.
  const double first = std::ceil(path.front().time * fps - slack);
  const double count = std::max(std::floor(path.back().time * fps + slack) - first, 0.0) + 1;
  if (!(count <= static_cast<double>(room))) {
    lines.fail(
        path.back().line,
        fmt::format("the footsteps come to more than the limit of {} samples; lower --fps", max_trajectory_samples),
        ErrorCode::limit_exceeded);
  }
  std::vector<Fix> frames;
  for (std::size_t frame = 0, step = 0; frame < static_cast<std::size_t>(count); ++frame) {
    const double time = (first + static_cast<double>(frame)) / fps + 0.0;  // Adding 0 turns -0 into 0.
    while (step + 2 < path.size() && path[step + 1].time <= time) ++step;
    const Fix& from = path[step];
    const Fix& to = path[step + 1];
    const double part = to.time > from.time ? std::clamp((time - from.time) / (to.time - from.time), 0.0, 1.0) : 1;
    frames.push_back(
        {time, from.x + part * (to.x - from.x), from.y + part * (to.y - from.y), from.person, from.rate, from.line});
  }
  return frames;
}

Trajectories to_velocities(Fixes read, const LineReader& lines) {
  convert_units(read, lines);
  Trajectories result{.source = lines.name(),
                      .ids = read.people.ids(),
                      .notes = describe_format(read.format),
                      .warnings = read.people.warnings()};
  result.notes.insert(result.notes.end(), read.notes.begin(), read.notes.end());
  result.warnings.insert(result.warnings.end(), read.warnings.begin(), read.warnings.end());

  std::vector<Fix>& fixes = read.all;
  if (!read.format.has(Role::end_time)) result.samples.reserve(fixes.size());
  std::ranges::stable_sort(fixes, {}, [](const Fix& fix) { return std::pair(fix.person, fix.time); });
  for (auto first = fixes.begin(); first != fixes.end();) {
    const auto last = std::find_if(first, fixes.end(), [&](const Fix& fix) { return fix.person != first->person; });
    if (read.format.has(Role::end_time)) {
      add_differences(
          resample({first, last}, read.format.fps.value, max_trajectory_samples - result.samples.size(), lines), lines,
          result);
    } else {
      add_differences({first, last}, lines, result);
    }
    first = last;
  }
  if (std::string warning = judge_speeds(result.samples, read.format); !warning.empty())
    result.warnings.push_back(std::move(warning));
  return result;
}

}  // namespace

Trajectories read_trajectories(LineReader lines, const TrajectoryOptions& options, const RowProgress& progress) {
  if (lines.starts_with(sqlite_mark)) return to_velocities(read_jupedsim_fixes(lines, options, progress), lines);
  TableReader table(std::move(lines), recording_kind(options));
  return to_velocities(read_text_fixes(table, options, progress), table.lines());
}

}  // namespace crowdblend::io
