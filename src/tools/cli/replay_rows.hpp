// Steps a crowd through recorded rows. It knows nothing of the file that they came from.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <numeric>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "crowdblend/crowdblend.hpp"
#include "src/tools/cli/replay_outputs.hpp"

namespace crowdblend::cli {

/// The indices of `items`, in the order of `key`. Equal ones keep their order.
template <class Item, class Key>
std::vector<std::uint32_t> order_by(const std::vector<Item>& items, Key key) {
  std::vector<std::uint32_t> order(items.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::uint32_t index) { return std::invoke(key, items[index]); });
  return order;
}

/// The most numbers that a replay holds, 2 GiB of them. A row takes its inputs, its outputs and 8 more.
inline constexpr std::size_t max_replay_values = std::size_t{1} << 29;

/// Rows in any order, each a character's inputs at one time.
class Recording {
 public:
  struct Row {
    /// Seconds; finite.
    double time;
    /// In the source, for messages.
    std::size_t line;
    /// Numbered from 0 in the order of first appearance.
    std::uint32_t character;
  };

  /// What a row has after a value for each of the tree's parameters, in this order.
  struct Extras {
    /// The x and y of a unit facing. The movement parameters are then a world velocity.
    bool facing = false;
    bool rate = false;
  };

  /// `source` is a name for messages. Each row will give `output_width` numbers.
  Recording(std::string source, const BlendTree& tree, Extras extras, std::size_t output_width);

  /// `values` has width() entries. Throws io::Failure for a time that is not finite, and past max_replay_values.
  void add(std::string_view id, double time, std::span<const float> values, std::size_t line);

  const std::string& source() const { return source_; }
  Extras extras() const { return extras_; }
  std::size_t width() const { return width_; }
  /// Where a row's facing starts, if it has one.
  std::size_t facing_column() const { return width_ - (extras_.rate ? 3 : 2); }
  std::size_t characters() const { return ids_.size(); }
  const std::string& id(std::uint32_t character) const { return ids_[character]; }
  const std::vector<Row>& rows() const { return rows_; }
  std::span<const float> values(std::size_t row) const { return {values_.data() + row * width_, width_}; }
  /// The rows with a value that is NaN, infinite or beyond max_input, or a state or rate that a crowd does not take.
  std::size_t invalid_rows() const { return invalid_rows_; }

 private:
  bool is_valid(std::span<const float> values) const;

  std::string source_;
  Extras extras_;
  std::size_t states_;
  std::size_t width_;
  std::size_t max_rows_;
  std::deque<std::string> ids_;  // A deque, because the keys below point into it.
  std::unordered_map<std::string_view, std::uint32_t> numbers_;
  std::vector<Row> rows_;
  std::vector<float> values_;
  std::size_t invalid_rows_ = 0;
};

/// Each character joins `crowd`, which starts and ends empty, at its first row, and takes one update from each of its
/// rows to the next, with the later row's input. Gives a row of `outputs` for each row, in the recording's order.
/// `movement` is read only for a recording with facings. Throws io::Failure, before the first step, if an id has two
/// rows at one time.
std::vector<float> replay_rows(const Recording& recording, Crowd& crowd, std::span<const Parameter> movement,
                               const ReplayOutputs& outputs);

}  // namespace crowdblend::cli
