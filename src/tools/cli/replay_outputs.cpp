#include "src/tools/cli/replay_outputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "src/io/text/text.hpp"
#include "src/tools/cli/common.hpp"
#include "src/tools/tables/cells.hpp"

namespace crowdblend::cli {
namespace {

void copy_leaves(const Matrix<const float>& values, std::size_t character, std::span<float> out) {
  for (std::size_t leaf = 0; leaf < out.size(); ++leaf) out[leaf] = values(leaf, character);
}

void copy_slots(const CrowdFrame& frame, const Matrix<const float>& values, std::size_t character,
                std::span<float> out) {
  for (std::size_t slot = 0; slot < frame.active_clips.columns(); ++slot) {
    // A spare slot names a leaf that may be playing in another.
    if (frame.active_weights(slot, character) > 0) out[frame.active_clips(slot, character)] = values(slot, character);
  }
}

}  // namespace

Shown parse_shown(std::string_view list) {
  constexpr auto names = std::to_array<std::string_view>({"times", "root", "facing", "events"});
  constexpr std::array members{&Shown::times, &Shown::root, &Shown::facing, &Shown::events};
  const std::string expected = "--show: expected any of times, root, facing and events, with commas between, not ";
  io::Cells cells;
  if (cells.split(list, ',') != io::Cells::Status::ok || cells.filled() == 0)
    throw UsageError(expected + io::excerpt(list));
  Shown shown;
  for (const std::string_view word : cells.all()) {
    const auto index = static_cast<std::size_t>(std::ranges::find(names, io::fold_name(word)) - names.begin());
    if (index == names.size()) {
      throw UsageError(
          fmt::format("{}{}; did you mean {}?", expected, io::excerpt(word), io::nearest_name(word, names)));
    }
    shown.*members[index] = true;
  }
  return shown;
}

ReplayOutputs::ReplayOutputs(const BlendTree& tree, Shown shown)
    : tree_(tree),
      shown_(shown),
      leaves_(tree.leaves().size()),
      width_(1 + leaves_ + (shown.times ? leaves_ : 0) + (shown.root ? 2 : 0) + (shown.facing ? 2 : 0) +
             (shown.events ? 1 : 0)) {}

void ReplayOutputs::copy(const CrowdFrame& frame, std::size_t character, std::span<float> row) const {
  const auto take = [&](std::size_t count) { return std::exchange(row, row.subspan(count)).first(count); };
  const auto copy_vector = [&](const Vectors<const float>& vectors) {
    std::ranges::copy(std::array{vectors.x[character], vectors.y[character]}, take(2).begin());
  };
  take(1)[0] = frame.phases[character];
  if (frame.active_clips.columns() == 0) {
    copy_leaves(frame.weights, character, take(leaves_));
  } else {
    copy_slots(frame, frame.active_weights, character, take(leaves_));
  }
  if (shown_.times && frame.times.columns() > 0) {
    copy_leaves(frame.times, character, take(leaves_));
  } else if (shown_.times) {
    copy_slots(frame, frame.active_times, character, take(leaves_));
  }
  if (shown_.root) copy_vector(frame.root_motion);
  if (shown_.facing) copy_vector(frame.facing);
  // The float only holds the events' bits, and is never read as a number.
  if (shown_.events) std::memcpy(take(1).data(), &frame.events[character], sizeof(float));
}

std::vector<std::string> ReplayOutputs::labels() const {
  // Fixed names are given out first and those of times last, so that a script finds each where it expects it.
  std::vector<std::string> fixed{"id", "time", "phase"};
  const auto leading = std::ssize(fixed);
  if (shown_.root) fixed.insert(fixed.end(), {"root_x", "root_y"});
  if (shown_.facing) fixed.insert(fixed.end(), {"facing_x", "facing_y"});
  if (shown_.events) fixed.emplace_back("events");
  std::vector<std::string> labels = column_labels(tree_, fixed);
  if (shown_.times) {
    for (std::size_t leaf = 0; leaf < leaves_; ++leaf) labels.push_back("time_" + labels[fixed.size() + leaf]);
  }
  make_distinct(labels);
  std::rotate(labels.begin() + leading, labels.begin() + std::ssize(fixed), labels.end());
  return labels;
}

void ReplayOutputs::write(std::span<const float> row, io::CsvWriter& csv) const {
  for (const float value : row.first(width_ - (shown_.events ? 1 : 0))) csv.number(value);
  if (!shown_.events) return;
  std::uint32_t bits = 0;
  std::memcpy(&bits, &row.back(), sizeof bits);
  write_events(bits, csv);
}

void ReplayOutputs::write_events(std::uint32_t bits, io::CsvWriter& csv) const {
  if (bits == 0) return csv.blank();
  std::string list;
  for (std::size_t event = 0; event < tree_.event_names().size(); ++event) {
    if ((bits >> event & 1) == 0) continue;
    std::string name = tree_.event_names()[event];
    std::ranges::replace(name, ' ', '_');  // Spaces part the names.
    list += (list.empty() ? "" : " ") + name;
  }
  csv.text(list);
}

}  // namespace crowdblend::cli
