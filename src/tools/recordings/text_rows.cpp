// The rows of a recording in text.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "src/io/text/text.hpp"
#include "src/tools/recordings/clues.hpp"
#include "src/tools/recordings/fixes.hpp"
#include "src/tools/tables/cells.hpp"
#include "src/tools/tables/table_layout.hpp"

namespace crowdblend::io {
namespace {

class FixReader {
 public:
  explicit FixReader(LineReader& lines) : lines_(lines) {}

  Fixes read(const TrajectoryOptions& options, const RowProgress& progress) {
    start(options);
    std::size_t rows = 0;
    std::size_t vacant = 0;
    do {
      count_row(++rows, lines_, lines_.line_number(), progress);
      if (is_vacant()) {
        ++vacant;
      } else {
        append_fixes();
      }
    } while (next_row());
    if (fixes_.all.empty()) fail("no row has an id and a position");
    if (vacant > 0)
      fixes_.notes.push_back(
          fmt::format("left out {} row{} with no id and no position", vacant, vacant == 1 ? "" : "s"));
    if (fixes_.format.is_obsmat) take_rate_from_speeds(fixes_, speeds_);
    if (has(Role::z)) choose_ground_axes(fixes_, z_);
    return std::move(fixes_);
  }

 private:
  /// Reads the header, and leaves the first row in the cells.
  void start(const TrajectoryOptions& given) {
    TrajectoryHeader header(given);
    while (const auto line = lines_.next()) {
      if (lines_.line_number() > max_head_lines) break;
      if (line->starts_with("<?xml")) fail("XML is not read; convert it to a table, as SUMO's xml2csv.py does");
      named_ = header.named_columns();
      const bool is_split = split_first(*line);
      if (is_split && cells_.filled() == 0) continue;
      if (!is_split && named_ > 0 && !is_comment(*line)) fail("a quote is out of place");
      if (!is_split || is_comment(*line) || !header.is_row(cells_.all())) {
        header.read(*line, lines_);
        continue;
      }
      width_ = cells_.filled();
      fixes_.format = header.settle(std::span(cells_.all()).first(width_), lines_);
      warn_of_header(header);
      return;
    }
    throw Failure(ErrorCode::bad_data,
                  fmt::format("{}: no row of positions in the first {} lines", lines_.name(), max_head_lines));
  }

  void warn_of_header(const TrajectoryHeader& header) {
    if (header.skipped_line() != 0) {
      fixes_.warnings.push_back(
          fmt::format("line {} is neither a row of positions nor of units, and was skipped", header.skipped_line()));
    }
    if (named_ > 0 && width_ > named_ && fixes_.format.columns_origin == Origin::header) {
      fixes_.warnings.push_back(fmt::format(
          "the rows have {} cells and the header {} names, which are taken to be the first; if not, give --columns",
          width_, named_));
    }
  }

  /// Chooses the delimiter. Tabs count as blanks, unless only they give a cell for each name.
  bool split_first(std::string_view line) {
    const auto splits = [&](char delimiter) {
      delimiter_ = delimiter;
      return cells_.split(line, delimiter) == Cells::Status::ok;
    };
    const auto fits = [&](char delimiter) { return splits(delimiter) && cells_.all().size() == named_; };
    return fits(delimiter_of(line)) || fits('\t') || splits(delimiter_of(line));
  }

  bool next_row() {
    while (const auto line = lines_.next()) {
      if (is_comment(*line)) continue;
      if (cells_.split(*line, delimiter_) != Cells::Status::ok) fail("a quote is out of place");
      if (cells_.filled() == 0) continue;
      // Where each name has its cell, those that are not read may be empty.
      if (cells_.filled() != width_ && cells_.all().size() != named_)
        fail(fmt::format("expected {} cells in this row, found {}", width_, cells_.filled()));
      if (is_summary_label(cells_.all()[0])) fail("this row looks like a total; remove it or change its label");
      return true;
    }
    return false;
  }

  /// SUMO writes such a row for a step with nobody in it, and for a vehicle among persons.
  bool is_vacant() const { return text(Role::id).empty() && text(Role::x).empty() && text(Role::y).empty(); }

  void append_fixes() {
    const double time = number(has(Role::time) ? Role::time : Role::frame);
    const double end_time = has(Role::end_time) ? number(Role::end_time) : time;
    if (end_time < time) fail("the footstep ends before it starts");
    const std::size_t line = lines_.line_number();
    const double x = number(Role::x);
    const double y = number(Role::y);
    const std::uint32_t person = fixes_.people.number_of(cell(Role::id), lines_, line);
    const float rate = has(Role::rate) ? narrowed(number(Role::rate)) : 1;
    fixes_.all.push_back({time, x, y, person, rate, line});
    if (has(Role::end_time))
      fixes_.all.push_back({end_time, number(Role::end_x), number(Role::end_y), person, rate, line});
    if (has(Role::z)) z_.push_back(cell_number(text(Role::z)).value_or(NAN));
    if (fixes_.format.is_obsmat) {
      const auto velocity = [&](std::size_t place) { return cell_number(cells_.all()[place]).value_or(NAN); };
      speeds_.push_back(std::hypot(velocity(5), velocity(7)));
    }
  }

  [[noreturn]] void fail(std::string_view cause) const { lines_.fail(lines_.line_number(), cause); }

  bool has(Role role) const { return fixes_.format.has(role); }
  std::size_t place(Role role) const { return place_of(fixes_.format.columns, role).value_or(cells_.all().size()); }
  /// Empty if the row is too short.
  std::string_view text(Role role) const {
    const std::size_t at = place(role);
    return at < cells_.all().size() ? cells_.all()[at] : std::string_view();
  }

  std::string_view cell(Role role) const {
    if (const std::string_view found = text(role); !found.empty()) return found;
    if (place(role) < cells_.all().size()) fail(fmt::format("cell {} is empty", place(role) + 1));
    fail(fmt::format("{} columns are named, and this row has {}", fixes_.format.columns.size(), cells_.all().size()));
  }

  double number(Role role) const {
    if (const auto value = cell_number(cell(role))) return *value;
    fail(excerpt(cell(role)) + " is not a number");
  }

  LineReader& lines_;
  Fixes fixes_;
  char delimiter_ = blank_delimiter;
  std::size_t width_ = 0;  // The first row's cells, without the empty ones at its end.
  std::size_t named_ = 0;
  Cells cells_;
  // Each is empty, or has a value for each fix.
  std::vector<double> z_;
  std::vector<double> speeds_;
};

}  // namespace

Fixes read_text_fixes(LineReader& lines, const TrajectoryOptions& options, const RowProgress& progress) {
  return FixReader(lines).read(options, progress);
}

}  // namespace crowdblend::io
