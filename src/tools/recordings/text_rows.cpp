// The rows of a recording in text.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "src/io/text/text.hpp"
#include "src/tools/recordings/clues.hpp"
#include "src/tools/recordings/fixes.hpp"
#include "src/tools/recordings/stamps.hpp"

namespace crowdblend::io {
namespace {

class FixReader {
 public:
  explicit FixReader(TableReader& table) : table_(table), layout_(table.layout()) {}

  Fixes read(const TrajectoryOptions& options, const RowProgress& progress) {
    start(options);
    std::size_t rows = 0;
    std::size_t vacant = 0;
    do {
      count_row(++rows, table_.lines(), table_.line_number(), progress);
      // SUMO writes such a row for a step with nobody in it, and for a vehicle among persons.
      if (text(Role::id).empty() && text(Role::x).empty() && text(Role::y).empty()) {
        ++vacant;
      } else if (!is_remark()) {
        append_fixes();
      }
    } while (table_.next());
    if (fixes_.all.empty()) table_.fail("no row has an id and a position");
    if (vacant > 0)
      fixes_.notes.push_back(
          fmt::format("left out {} row{} with no id and no position", vacant, vacant == 1 ? "" : "s"));
    if (!clues_.empty()) take_rate_from(fixes_, fixes_.format.is_obsmat ? Origin::velocities : Origin::stamps, clues_);
    if (has(Role::z)) choose_ground_axes(fixes_, z_);
    if (latest_ && has(Role::time)) count_from_first_midnight();
    return std::move(fixes_);
  }

 private:
  /// Settles the format, and leaves the table at its first row.
  void start(const TrajectoryOptions& given) {
    TrajectoryHeader header(given, layout_, table_.lines());
    table_.skip_remarks([&](const NumberedLine& line) { return skips(line, header); });
    if (!table_.next()) table_.fail("no row of positions follows the header");
    fixes_.format = header.settle(std::span(table_.cells()).first(layout_.min_cells), table_.line_number());
    if (!has(Role::time)) spare_time_ = header.time_place();
    if (fixes_.format.columns_origin != Origin::header) return;
    if (layout_.guesses_index)
      fixes_.notes.emplace_back(
          "the first cell of each row has no name, and is taken for its number; --columns changes that");
    if (layout_.max_cells > layout_.names.size()) {
      fixes_.warnings.push_back(fmt::format(
          "the rows have {} cells and the header {} names, which are taken to be the first; if not, give --columns",
          layout_.max_cells, layout_.names.size()));
    }
  }

  /// Whether a line at the top is more of the header. Whatever may be a bad row is not.
  bool skips(const NumberedLine& line, TrajectoryHeader& header) {
    const Texts cells = split_names(line.text, layout_.delimiter);
    const bool is_as_wide = cells.size() >= layout_.min_cells;
    if (is_as_wide && count_numbers(cells) >= 2 && !trim(line.text).starts_with("# ")) return false;
    if (header.read(line) || is_comment(line.text) || line.text.find_first_not_of("-=+:|;, \t") == std::string::npos)
      return true;
    if (is_as_wide || line.text.find_first_of("0123456789") != std::string::npos) return false;
    fixes_.warnings.push_back(
        fmt::format("line {} is neither a row of positions nor of units, and was skipped", line.number));
    return true;
  }

  /// Whether a line that starts with "#" and has the shape of a row is a comment all the same.
  bool is_remark() const {
    if (!is_comment(table_.cells()[0])) return false;
    const Role first = fixes_.format.columns[0].role;
    const bool has_x = cell_number(text(Role::x)).has_value();
    const bool has_y = cell_number(text(Role::y)).has_value();
    const bool is_prose = layout_.delimiter == blank_delimiter ? !has_x || !has_y : !has_x && !has_y;
    return is_prose || (first != Role::id && first != Role::other);
  }

  void append_fixes() {
    if (is_summary_label(table_.cells()[0])) table_.fail("this row looks like a total; remove it or change its label");
    const double time = has(Role::time) ? seconds(place(Role::time)) : number(Role::frame);
    const double end_time = has(Role::end_time) ? seconds(place(Role::end_time)) : time;
    if (end_time < time) table_.fail("the footstep ends before it starts");
    const std::size_t line = table_.line_number();
    const double x = number(Role::x);
    const double y = number(Role::y);
    const std::uint32_t person = read_person();
    const float rate = has(Role::rate) ? narrowed(number(Role::rate)) : 1;
    fixes_.all.push_back({time, x, y, person, rate, line});
    if (has(Role::end_time))
      fixes_.all.push_back({end_time, number(Role::end_x), number(Role::end_y), person, rate, line});
    if (has(Role::z)) z_.push_back(cell_number(text(Role::z)) ? number(Role::z) : NAN);
    if (fixes_.format.is_obsmat) {
      const auto velocity = [&](std::size_t at) { return cell_number(cell(at)).value_or(NAN); };
      clues_.push_back(std::hypot(velocity(5), velocity(7)));
    } else if (spare_time_ && fixes_.format.fps.origin == Origin::assumed) {
      if (cell_number(cell(*spare_time_)))
        table_.lines().fail(fixes_.all[0].line, "the time is empty or is not a number");
      const auto stamp = parse_stamp(cell(*spare_time_));
      clues_.push_back(stamp ? stamp->seconds : NAN);
    }
  }

  std::uint32_t read_person() {
    const std::string_view id = table_.text(place(Role::id));
    const std::optional<double> value = cell_number(id);
    if (value && *value == std::floor(*value)) {
      number(Role::id);  // So that "1,000" is doubted, rather than taken for person 1.
    } else if (value && fixes_.format.columns_origin == Origin::assumed && !std::exchange(doubts_ids_, true)) {
      fixes_.warnings.push_back(fmt::format("the id {} is not a whole number; check --columns", excerpt(id)));
    }
    return fixes_.people.number_of(id, table_.line_number(), table_.was_recoded());
  }

  /// A number, or a stamp from the first row's midnight. A time of day is on the day that puts it nearest the last.
  double seconds(std::size_t at) {
    if (fixes_.format.ticks_per_second.origin != Origin::stamps) {
      if (cell(at).find(':') == std::string_view::npos) return table_.as_double(at);
      table_.fail(excerpt(cell(at)) +
                  " is not read as a time; write them all in seconds, as 10:30:00 or as 2024-05-06T10:30:00");
    }
    const std::optional<Stamp> stamp = parse_stamp(table_.text(at));
    if (stamp && !latest_) first_ = *stamp;
    if (!stamp || stamp->day.has_value() != first_.day.has_value() || stamp->has_zone != first_.has_zone)
      table_.fail(excerpt(table_.text(at)) + " is not a time in the form that the first row has");
    const double days = stamp->day ? *stamp->day - first_.day.value_or(0)
                                   : std::round((latest_.value_or(stamp->seconds) - stamp->seconds) / seconds_in_day);
    return latest_.emplace(days * seconds_in_day + stamp->seconds);
  }

  void count_from_first_midnight() {
    const double day = std::floor(std::ranges::min(fixes_.all, {}, &Fix::time).time / seconds_in_day);
    for (Fix& fix : fixes_.all) fix.time -= day * seconds_in_day;
    fixes_.notes.push_back(
        fmt::format("times in seconds from the midnight before the first{}", first_.has_zone ? ", in UTC" : ""));
  }

  bool has(Role role) const { return fixes_.format.has(role); }
  std::size_t place(Role role) const { return place_of(fixes_.format.columns, role).value_or(table_.cells().size()); }
  /// These two are empty if the row is too short.
  std::string_view cell(std::size_t at) const { return at < table_.cells().size() ? table_.cells()[at] : ""; }
  std::string_view text(Role role) const { return cell(place(role)); }
  double number(Role role) { return table_.as_double(place(role)); }

  TableReader& table_;
  const TableLayout& layout_;
  Fixes fixes_;
  bool doubts_ids_ = false;
  std::optional<std::size_t> spare_time_;  // A time column that the frames have won over.
  Stamp first_;
  std::optional<double> latest_;  // The last stamp, in seconds.
  // Each is empty, or has a value for each fix.
  std::vector<double> z_;
  std::vector<double> clues_;
};

}  // namespace

Fixes read_text_fixes(TableReader& table, const TrajectoryOptions& options, const RowProgress& progress) {
  return FixReader(table).read(options, progress);
}

}  // namespace crowdblend::io
