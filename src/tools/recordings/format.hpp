// How to read the rows of a recording in text, from the user's options, the file's header or convention.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "src/io/text/line_reader.hpp"
#include "src/tools/recordings/columns.hpp"

namespace crowdblend::io {

/// What overrides the file.
struct TrajectoryOptions {
  /// Empty for none.
  std::vector<Heading> columns{};
  /// Positive and finite.
  std::optional<double> fps{};
  std::optional<double> metres_per_unit{};
  /// The name of a column that holds a playback rate. Empty for none.
  std::string rate_column{};
};

enum class Origin { given, header, metadata, velocities, magnitude, assumed };

/// A rate or a unit, and how we know it.
struct Setting {
  double value = 1;
  Origin origin = Origin::assumed;
};

struct TrajectoryFormat {
  /// It has `z` only if that, rather than `y`, might lie along the ground.
  std::vector<Heading> columns{};
  Origin columns_origin = Origin::assumed;
  Setting fps{};
  Setting metres_per_unit{};
  /// Of the time column.
  Setting ticks_per_second{};
  /// ETH's obsmat: frame, id, x, z, y, vx, vz, vy.
  bool is_obsmat = false;

  bool has(Role role) const { return place_of(columns, role).has_value(); }
};

/// A line each for the columns, the clock and the unit, which says what was taken from where.
std::vector<std::string> describe_format(const TrajectoryFormat& format);

/// Gathers what the lines above the first row say.
class TrajectoryHeader {
 public:
  explicit TrajectoryHeader(TrajectoryOptions given) : given_(std::move(given)) {}

  /// Whether a line with these cells, which is no comment, is the first row rather than more of the header.
  bool is_row(std::span<const std::string_view> cells) const;
  void read(std::string_view line, const LineReader& lines);
  /// How many columns a line that is no comment has named; 0 if none has.
  std::size_t named_columns() const { return names_are_comment_ || !knows_names() ? 0 : names_.size(); }
  /// The first line below those names that was no comment, no units and no row; 0 if there is none.
  std::size_t skipped_line() const { return skipped_line_; }

  /// For a file with this first row. Throws Failure if the columns cannot be told, or a unit is unknown.
  TrajectoryFormat settle(std::span<const std::string_view> row, const LineReader& lines) const;

 private:
  bool knows_names() const { return place_of(names_, Role::id).has_value(); }
  bool read_unit_row(std::string_view line);
  void read_remark(std::string_view text, const LineReader& lines);
  void settle_columns(TrajectoryFormat& format, std::span<const std::string_view> row, const LineReader& lines) const;
  void settle_clock(TrajectoryFormat& format, std::span<const std::string_view> row, const LineReader& lines) const;
  std::optional<Setting> stated_unit(const TrajectoryFormat& format, bool of_time, const LineReader& lines) const;

  TrajectoryOptions given_;
  /// Of the last line that names columns which we know or, failing that, the last that is no comment.
  std::vector<Heading> names_;
  bool names_are_comment_ = false;
  std::size_t skipped_line_ = 0;
  std::optional<double> leading_rate_;
  std::optional<double> mentioned_rate_;
  bool mentions_two_rates_ = false;
  std::string length_unit_;
  std::string time_unit_;
};

}  // namespace crowdblend::io
