// How to read the rows of a recording in text, from the user's options, the file's header or convention.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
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

enum class Origin { given, header, metadata, velocities, stamps, magnitude, assumed };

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

/// How a recording's header and rows are recognised. It borrows `given`.
TableKind recording_kind(const TrajectoryOptions& given);

/// Gathers what the lines above the first row say.
class TrajectoryHeader {
 public:
  TrajectoryHeader(TrajectoryOptions given, const TableLayout& layout, const LineReader& lines);

  /// Takes a row of units, a rate or a unit from a line. False if it has none.
  bool read(const NumberedLine& line);
  /// The time column, even if the format goes by frames.
  std::optional<std::size_t> time_place() const {
    return given_.columns.empty() ? place_of(names_, Role::time) : std::nullopt;
  }

  /// For a file with this first row. Throws Failure if the columns cannot be told, or a unit is unknown.
  TrajectoryFormat settle(std::span<const std::string_view> row, std::size_t line);

 private:
  bool knows_names() const { return place_of(names_, Role::id).has_value(); }
  bool read_unit_row(std::string_view line);
  bool read_remark(std::string_view text);
  [[noreturn]] void fail(std::string_view cause) const { lines_.fail(line_, cause); }
  void settle_columns(TrajectoryFormat& format, std::span<const std::string_view> row) const;
  void settle_clock(TrajectoryFormat& format, std::span<const std::string_view> row) const;
  std::optional<Setting> stated_unit(const TrajectoryFormat& format, bool of_time) const;

  TrajectoryOptions given_;
  const TableLayout& layout_;
  const LineReader& lines_;
  std::size_t line_ = 0;
  /// Of the header or, failing that, of the last line above the rows that is no comment.
  std::vector<Heading> names_;
  std::optional<double> leading_rate_;
  std::optional<double> mentioned_rate_;
  bool mentions_two_rates_ = false;
  std::string length_unit_;
  std::string time_unit_;
};

}  // namespace crowdblend::io
