#include "src/tools/cli/replay_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "src/io/text/failure.hpp"
#include "src/io/text/text.hpp"
#include "src/tools/cli/common.hpp"
#include "src/tools/cli/progress.hpp"

namespace crowdblend::cli {
namespace {

/// A Row, its place in a track and its step, as a number of floats.
constexpr std::size_t row_overhead = 8;
/// The most characters that step together. It bounds the crowd's memory, and is enough to share among threads.
constexpr std::size_t max_cohort = 4096;

[[noreturn]] void refuse(const Recording& recording, std::size_t line, const std::string& cause,
                         ErrorCode code = ErrorCode::bad_data) {
  throw io::failure_at(recording.source(), line, cause, code);
}

/// One character's rows, in the order of time.
struct Track {
  std::span<const std::uint32_t> rows;
  /// For each row, the seconds since the one before; 0 for the first.
  std::span<const float> steps;
};

/// Refuses two rows of one character at one time.
float step_between(const Recording& recording, const Recording::Row& before, const Recording::Row& row) {
  if (before.time == row.time) {
    refuse(recording, row.line,
           fmt::format("id {} already has a row for time {}, on line {}; remove one of the two",
                       io::excerpt(recording.id(row.character)), row.time, before.line));
  }
  return static_cast<float>(std::min<double>(row.time - before.time, std::numeric_limits<float>::max()));
}

/// Parts the characters into cohorts. An update has one dt for the whole crowd, so a cohort is those who take the same
/// steps, whenever they begin: each track's steps are the first of those of the track before it. In a recording at a
/// fixed rate that is everyone, and someone with times of their own is a cohort of one.
class Cohorts {
 public:
  explicit Cohorts(const Recording& recording)
      : order_(
            order_by(recording.rows(), [](const Recording::Row& row) { return std::pair(row.character, row.time); })),
        steps_(order_.size()) {
    const auto row = [&](std::size_t place) -> const Recording::Row& { return recording.rows()[order_[place]]; };
    tracks_.reserve(recording.characters());
    for (std::size_t begin = 0, end = 0; begin < order_.size(); begin = end) {
      while (++end < order_.size() && row(end).character == row(begin).character) {
        steps_[end] = step_between(recording, row(end - 1), row(end));
      }
      tracks_.push_back({std::span(order_).subspan(begin, end - begin), std::span(steps_).subspan(begin, end - begin)});
    }
    std::ranges::stable_sort(
        tracks_, [](const Track& a, const Track& b) { return std::ranges::lexicographical_compare(b.steps, a.steps); });
  }
  Cohorts(const Cohorts&) = delete;
  Cohorts& operator=(const Cohorts&) = delete;

  /// Calls `visit(tracks)` for each cohort, with the longest track first.
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t begin = 0, end = 0; begin < tracks_.size(); begin = end) {
      const std::size_t limit = std::min(tracks_.size(), begin + max_cohort);
      ++end;
      while (end < limit && keeps_step(tracks_[end], tracks_[end - 1])) ++end;
      visit(std::span(tracks_).subspan(begin, end - begin));
    }
  }

 private:
  static bool keeps_step(const Track& track, const Track& longer) {
    return std::ranges::mismatch(track.steps, longer.steps).in1 == track.steps.end();
  }

  std::vector<std::uint32_t> order_;
  std::vector<float> steps_;
  std::vector<Track> tracks_;  // They point into the two above.
};

/// Steps one cohort after another through a crowd, which is empty between them.
class Player {
 public:
  Player(const Recording& recording, Crowd& crowd, std::span<const Parameter> movement, const ReplayOutputs& layout)
      : recording_(recording),
        crowd_(crowd),
        movement_(movement),
        layout_(layout),
        outputs_(recording.rows().size() * layout.width()),
        progress_("replaying", recording.rows().size()) {}

  /// Track i is the character at index i throughout, because the one that leaves is always the last.
  void play(std::span<const Track> cohort) {
    while (crowd_.size() < cohort.size()) io::value_of(crowd_.add());
    for (std::size_t step = 0; !cohort.empty(); ++step) {
      take_step(cohort, step);
      while (!cohort.empty() && cohort.back().rows.size() == step + 1) {
        cohort = cohort.first(cohort.size() - 1);
        io::value_of(crowd_.remove(io::value_of(crowd_.character_at(cohort.size()))));
      }
    }
  }

  /// Call once, last.
  std::vector<float> take_outputs() { return std::move(outputs_); }

 private:
  void take_step(std::span<const Track> cohort, std::size_t step) {
    for (std::size_t i = 0; i < cohort.size(); ++i) set_inputs(i, recording_.values(cohort[i].rows[step]));
    io::value_of(crowd_.update_parallel(cohort[0].steps[step]));
    CrowdFrame frame = crowd_.frame();
    if (recording_.extras().facing) frame.facing = recorded_facings(cohort, step);
    for (std::size_t i = 0; i < cohort.size(); ++i) {
      layout_.copy(frame, i, std::span(outputs_).subspan(cohort[i].rows[step] * layout_.width(), layout_.width()));
    }
    progress_.reach(rows_done_ += cohort.size());
  }

  /// A crowd that is given its facings does not keep them. Valid until the next call.
  Vectors<const float> recorded_facings(std::span<const Track> cohort, std::size_t step) {
    facing_x_.clear();
    facing_y_.clear();
    for (const Track& track : cohort) {
      const std::span<const float> facing = recording_.values(track.rows[step]).subspan(recording_.facing_column());
      facing_x_.push_back(facing[0]);
      facing_y_.push_back(facing[1]);
    }
    return {{facing_x_.data(), cohort.size()}, {facing_y_.data(), cohort.size()}};
  }

  void set_inputs(std::size_t index, std::span<const float> values) {
    const auto one = [&](std::size_t column) { return Strided<const float>(&values[column], 1); };
    const std::size_t parameters = crowd_.tree().parameters().size();
    for (std::uint32_t column = 0; column < parameters; ++column) {
      io::value_of(crowd_.set(Parameter{column}, one(column), index));
    }
    if (recording_.extras().rate) io::value_of(crowd_.set_rate(one(values.size() - 1), index));
    if (!recording_.extras().facing) return;
    const Vectors<const float> velocity{one(movement_[0].index), one(movement_[1].index)};
    const Vectors<const float> facing{one(parameters), one(parameters + 1)};
    io::value_of(crowd_.set_motion(velocity, facing, index));
  }

  const Recording& recording_;
  Crowd& crowd_;
  std::span<const Parameter> movement_;
  const ReplayOutputs& layout_;
  std::vector<float> outputs_;
  std::vector<float> facing_x_;
  std::vector<float> facing_y_;
  Progress progress_;
  std::size_t rows_done_ = 0;
};

}  // namespace

Recording::Recording(std::string source, const BlendTree& tree, Extras extras, std::size_t output_width)
    : source_(std::move(source)),
      extras_(extras),
      states_(tree.state_count()),
      width_(tree.parameters().size() + (extras.facing ? 2 : 0) + (extras.rate ? 1 : 0)),
      max_rows_(max_replay_values / (row_overhead + width_ + output_width)) {}

bool Recording::is_valid(std::span<const float> values) const {
  if (states_ > 0 && (values[0] < 0 || values[0] >= static_cast<float>(states_))) return false;
  if (extras_.rate && std::abs(values.back()) > max_rate) return false;
  return std::ranges::all_of(values, [](float value) { return std::abs(value) <= max_input; });
}

void Recording::add(std::string_view id, double time, std::span<const float> values, std::size_t line) {
  if (!std::isfinite(time)) refuse(*this, line, fmt::format("the time is {}, and must be finite", time));
  if (rows_.size() == max_rows_) {
    refuse(*this, line, fmt::format("more than the limit of {} rows for this space; split the file by id", max_rows_),
           ErrorCode::limit_exceeded);
  }
  auto known = numbers_.find(id);
  if (known == numbers_.end()) {
    known = numbers_.emplace(ids_.emplace_back(id), static_cast<std::uint32_t>(numbers_.size())).first;
  }
  rows_.push_back({time, line, known->second});
  values_.insert(values_.end(), values.begin(), values.end());
  if (!is_valid(values)) ++invalid_rows_;
}

std::vector<float> replay_rows(const Recording& recording, Crowd& crowd, std::span<const Parameter> movement,
                               const ReplayOutputs& outputs) {
  const Cohorts cohorts(recording);
  Player player(recording, crowd, movement, outputs);
  cohorts.for_each([&](std::span<const Track> cohort) { player.play(cohort); });
  return player.take_outputs();
}

}  // namespace crowdblend::cli
