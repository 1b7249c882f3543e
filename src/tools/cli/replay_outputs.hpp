// What `replay` keeps of each character's frame, and the columns in which it writes that.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "crowdblend/crowdblend.hpp"
#include "src/tools/tables/csv_writer.hpp"

namespace crowdblend::cli {

/// The columns that --show adds.
struct Shown {
  bool times = false;
  bool root = false;
  bool facing = false;
  bool events = false;
};

/// From a list such as "times,root". Throws UsageError.
Shown parse_shown(std::string_view list);

/// A row is width() floats: the phase, each leaf's weight, and then what is shown, in the order of Shown.
class ReplayOutputs {
 public:
  ReplayOutputs(const BlendTree& tree, Shown shown);

  std::size_t width() const { return width_; }
  /// Of the row at that index among `rows`.
  std::span<const float> weights(std::span<const float> rows, std::size_t index) const {
    return rows.subspan(index * width_ + 1, leaves_);
  }

  /// `row` is all 0 at first. If the frame has slots, a leaf in none of them keeps that as its weight, and as its time
  /// unless the frame has every leaf's.
  void copy(const CrowdFrame& frame, std::size_t character, std::span<float> row) const;

  /// "id", "time", and a label for each float of a row; all distinct.
  std::vector<std::string> labels() const;
  void write(std::span<const float> row, io::CsvWriter& csv) const;

 private:
  void write_events(std::uint32_t bits, io::CsvWriter& csv) const;

  BlendTree tree_;
  Shown shown_;
  std::size_t leaves_;
  std::size_t width_;
};

}  // namespace crowdblend::cli
