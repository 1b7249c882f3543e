#include "src/cli/replay_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "src/cli/progress.hpp"
#include "src/io/failure.hpp"
#include "src/io/text.hpp"

namespace crowdblend::cli {
namespace {

/// A Row and its place in the order of time, as a number of floats.
constexpr std::size_t row_overhead = 8;
constexpr std::uint32_t no_row = UINT32_MAX;

/// Indices of rows that share a time.
using Step = std::span<const std::uint32_t>;

[[noreturn]] void refuse(const Recording& recording, std::size_t line, const std::string& cause,
                         ErrorCode code = ErrorCode::bad_data) {
  throw io::failure_at(recording.source(), line, cause, code);
}

/// The rows in the order of time, and each character's first and last.
class Schedule {
 public:
  explicit Schedule(const Recording& recording)
      : rows_(recording.rows()),
        order_(order_by(rows_, &Recording::Row::time)),
        first_(recording.characters(), no_row),
        last_(recording.characters(), no_row) {
    for (const std::uint32_t index : order_) {
      const Recording::Row& row = rows_[index];
      const std::uint32_t before = std::exchange(last_[row.character], index);
      if (before == no_row) {
        first_[row.character] = index;
      } else if (rows_[before].time == row.time) {
        refuse(recording, row.line,
               fmt::format("id {} already has a row for time {}, on line {}; remove one of the two",
                           io::excerpt(recording.id(row.character)), row.time, rows_[before].line));
      }
    }
  }

  bool joins(std::uint32_t row) const { return first_[rows_[row].character] == row; }
  bool leaves(std::uint32_t row) const { return last_[rows_[row].character] == row; }

  /// Calls `visit(step, seconds since the step before)`.
  template <class Visit>
  void for_each_step(Visit visit) const {
    for (std::size_t begin = 0, end = 0; begin < order_.size(); begin = end) {
      const double time = rows_[order_[begin]].time;
      while (end < order_.size() && rows_[order_[end]].time == time) ++end;
      const double dt = begin == 0 ? 0 : time - rows_[order_[begin - 1]].time;
      visit(Step(order_).subspan(begin, end - begin),
            static_cast<float>(std::min<double>(dt, std::numeric_limits<float>::max())));
    }
  }

 private:
  const std::vector<Recording::Row>& rows_;
  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> first_;
  std::vector<std::uint32_t> last_;
};

void refuse_too_much_work(const Recording& recording, const Schedule& schedule, std::size_t leaves) {
  double present = 0;
  double updates = 0;
  schedule.for_each_step([&](Step step, float) {
    for (const std::uint32_t row : step) present += schedule.joins(row) ? 1 : 0;
    updates += present;
    for (const std::uint32_t row : step) present -= schedule.leaves(row) ? 1 : 0;
  });
  if (updates * static_cast<double>(leaves) <= max_replay_work) return;
  throw io::Failure(ErrorCode::limit_exceeded,
                    fmt::format("{}: {:.0f} character updates of {} clips each pass the limit of {:.0f} weights; round "
                                "the times so that ids share them, or split the file by id",
                                recording.source(), updates, leaves, max_replay_work));
}

void set_inputs(Crowd& crowd, Character character, std::span<const float> values) {
  for (std::uint32_t index = 0; index < crowd.tree().parameters().size(); ++index) {
    io::value_of(crowd.set(character, Parameter{index}, values[index]));
  }
}

void set_motion(Crowd& crowd, Character character, std::span<const float> values,
                const std::array<Parameter, 2>& movement) {
  const auto one = [&](std::size_t index) { return Strided<const float>(&values[index], 1); };
  const Vectors<const float> velocity{one(movement[0].index), one(movement[1].index)};
  const Vectors<const float> facing{one(values.size() - 2), one(values.size() - 1)};
  io::value_of(crowd.set_motion(velocity, facing, io::value_of(crowd.index_of(character))));
}

/// `out` is all 0 at first.
void copy_outputs(const CrowdFrame& frame, std::size_t index, std::span<float> out) {
  out[0] = frame.phases[index];
  const std::span<float> weights = out.subspan(1);
  const std::size_t slots = frame.active_clips.columns();
  if (slots == 0) {
    for (std::size_t leaf = 0; leaf < weights.size(); ++leaf) weights[leaf] = frame.weights(leaf, index);
  }
  // Added, because a spare slot names a leaf that may be playing.
  for (std::size_t slot = 0; slot < slots; ++slot) {
    weights[frame.active_clips(slot, index)] += frame.active_weights(slot, index);
  }
}

}  // namespace

Recording::Recording(std::string source, const BlendTree& tree, bool with_facing)
    : source_(std::move(source)),
      with_facing_(with_facing),
      width_(tree.parameters().size() + (with_facing ? 2 : 0)),
      max_rows_(max_replay_values / (row_overhead + width_ + 1 + tree.leaves().size())) {}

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
  if (!std::ranges::all_of(values, [](float value) { return std::abs(value) <= max_input; })) ++invalid_rows_;
}

std::vector<float> replay_rows(const Recording& recording, Crowd& crowd, const std::array<Parameter, 2>& movement) {
  const Schedule schedule(recording);
  refuse_too_much_work(recording, schedule, crowd.tree().leaves().size());
  const std::size_t width = 1 + crowd.tree().leaves().size();
  std::vector<float> outputs(recording.rows().size() * width);
  std::vector<Character> handles(recording.characters());
  const auto handle = [&](std::uint32_t row) -> Character& { return handles[recording.rows()[row].character]; };
  Progress progress("replaying", recording.rows().size());
  std::size_t done = 0;
  schedule.for_each_step([&](Step step, float dt) {
    progress.reach(done += step.size());
    for (const std::uint32_t row : step) {
      if (schedule.joins(row)) handle(row) = io::value_of(crowd.add());
      set_inputs(crowd, handle(row), recording.values(row));
      if (recording.with_facing()) set_motion(crowd, handle(row), recording.values(row), movement);
    }
    io::value_of(crowd.update_parallel(dt));
    const CrowdFrame frame = crowd.frame();
    for (const std::uint32_t row : step) {
      copy_outputs(frame, io::value_of(crowd.index_of(handle(row))), std::span(outputs).subspan(row * width, width));
    }
    for (const std::uint32_t row : step) {
      if (schedule.leaves(row)) io::value_of(crowd.remove(handle(row)));
    }
  });
  return outputs;
}

}  // namespace crowdblend::cli
