#include "src/tools/recordings/format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "src/io/text/text.hpp"
#include "src/tools/recordings/columns.hpp"
#include "src/tools/recordings/stamps.hpp"
#include "src/tools/recordings/units.hpp"
#include "src/tools/tables/cells.hpp"

namespace crowdblend::io {
namespace {

// The rate and the units that a line above a recording's rows states in words.

using Words = std::vector<std::string>;

/// The runs of characters between those that `parts_words`, in lower case.
template <class Predicate>
Words words_between(std::string_view line, Predicate parts_words) {
  Words words(1);
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (!parts_words(line.substr(at))) {
      words.back() += static_cast<char>(std::tolower(static_cast<unsigned char>(line[at])));
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

Words runs_of_letters(std::string_view line) {
  return words_between(line,
                       [](std::string_view rest) { return std::isalpha(static_cast<unsigned char>(rest[0])) == 0; });
}

/// Numbers such as 29,97 and names such as run_50fps.mp4 stay whole.
Words terms_of(std::string_view line) {
  return words_between(line, [](std::string_view rest) {
    const bool goes_on = rest.size() > 1 && std::isalnum(static_cast<unsigned char>(rest[1])) != 0;
    if (rest[0] == '.') return !goes_on;
    if (rest[0] == ',') return !goes_on || std::isdigit(static_cast<unsigned char>(rest[1])) == 0;
    return std::string_view(" \t:;=()[]{}<>\"'@|").find(rest[0]) != std::string_view::npos;
  });
}

/// The positive number that `text` starts with: 25, 29,97, 2.5e+01 or 30000/1001.
std::optional<double> rate_at(std::string_view text) {
  const auto number = [](std::string_view digits) {
    digits = digits.substr(0, digits.find_first_not_of("+-0123456789.,eE"));
    return cell_number(digits.substr(0, digits.find_last_of("0123456789") + 1));
  };
  std::optional<double> rate = number(text);
  const std::size_t slash = text.find_first_not_of("0123456789.");
  if (rate && slash != std::string_view::npos && text[slash] == '/')
    *rate /= number(text.substr(slash + 1)).value_or(1);
  return rate && *rate > 0 && std::isfinite(*rate) ? rate : std::nullopt;
}

/// The rate in a term that is a number, alone or with "fps" or "hz" on its end.
std::optional<double> rate_in_term(std::string_view term) {
  if (term.starts_with(',')) term.remove_prefix(1);
  const std::string_view rest = term.substr(std::min(term.find_first_not_of("+0123456789.,/e"), term.size()));
  return rest.empty() || rest == "fps" || rest == "hz" ? rate_at(term) : std::nullopt;
}

/// The rate in a line that starts as "framerate: 25 fps" or "fps = 29,97" do. NaN if such a line has no positive rate.
std::optional<double> leading_rate(std::string_view line) {
  const std::string folded = fold_name(line);
  if (!folded.starts_with("framerate") && !folded.starts_with("fps")) return std::nullopt;
  return rate_at(line.substr(std::min(line.find_first_of("-0123456789"), line.size()))).value_or(NAN);
}

/// The positive rate in "video framerate: 50" or "filmed at 30 fps", but not in a name such as "run_50fps.mp4".
std::optional<double> mentioned_rate(std::string_view line) {
  const Words terms = terms_of(line);
  const auto term = [&](std::size_t i) { return i < terms.size() ? std::string_view(terms[i]) : std::string_view(); };
  std::optional<double> before_unit;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const bool is_name = fold_name(term(i)).ends_with("framerate") || (term(i) == "rate" && term(i - 1) == "frame");
    const bool is_fps = term(i) == "fps" || term(i) == "frames/s" ||
                        (term(i) == "second" && term(i - 2) == "frames");  // Frames per second, or a second.
    const bool has_filler = term(i + 1) == "of" || term(i + 1) == "is" || term(i + 1) == "fps" || term(i + 1) == "hz";
    const std::optional<double> after = rate_in_term(term(i + (has_filler ? 2 : 1)));
    const std::optional<double> before = rate_in_term(term(i - (term(i) == "second" ? 3 : 1)));
    // In "people: 12 fps: 30" the number follows, and in "at 30 fps, 12 people" it leads.
    const bool is_key = line.find_first_of(":=") != std::string_view::npos;
    if (after && (is_name || (is_fps && (!before || (is_key && term(i - 2) != "at"))))) return after;
    if (!before_unit && is_fps) before_unit = before;
    if (!before_unit && term(i).ends_with("fps")) before_unit = rate_in_term(term(i));
  }
  return before_unit;
}

/// The unit in "unit: m", "coordinates (in feet)" or "x/cm", which may be one that we do not know. Empty for none.
std::string mentioned_length_unit(std::string_view line) {
  const Words words = runs_of_letters(line);
  const auto is_length = [](const std::string& word) {
    return word != "in" && (metres_in(word) || is_unscaled_unit(word));
  };
  const auto has = [&](const char* word) { return std::ranges::count(words, word) > 0; };
  if (words.size() < 2) return "";
  const bool of_positions = words[0] == "x" || has("coordinates") || has("positions") || has("position");
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string& before = words[i - 1];
    if (before == "x"
            ? words[i] != "in" && metres_in(words[i])  // Not the pixels of "1920 x 1080 px".
            : (before == "unit" || before == "units" || (before == "in" && of_positions)) && is_length(words[i]))
      return words[i];
  }
  if (words[0] != "unit" && words[0] != "units") return "";
  if (const auto unit = std::ranges::find_if(words, is_length); unit != words.end()) return *unit;
  // All that "unit: furlong" can be is a length that we do not know.
  const bool is_statement = words.size() == 2 && line.find_first_of(":=") != std::string_view::npos;
  return is_statement && words[1] != "si" && words[1] != "metric" && !ticks_in_second(words[1]) ? words[1] : "";
}

/// The unit in "time in ms" or "time unit: seconds". Empty for none.
std::string mentioned_time_unit(std::string_view line) {
  // With a number it is a duration, as in "run time in ms: 350".
  if (line.find_first_of("0123456789") != std::string_view::npos) return "";
  const Words words = runs_of_letters(line);
  bool of_time = false;
  for (const std::string& word : words) {
    if (of_time && ticks_in_second(word)) return word;
    const bool links = word == "in" || word == "is" || word == "are" || word == "unit" || word == "units";
    of_time = word == "time" || word == "times" || word.starts_with("timestamp") || (of_time && links);
  }
  return "";
}

std::string origin_text(Origin origin, std::string_view option) {
  switch (origin) {
    case Origin::given:
      return "given";
    case Origin::header:
      return "from the header";
    case Origin::metadata:
      return "from the database";
    case Origin::velocities:
      return "from the file's velocities";
    case Origin::stamps:
      return "from the file's times";
    case Origin::magnitude:
      return fmt::format("from their size, as times since 1970; {} changes it", option);
    case Origin::assumed:
      break;
  }
  return fmt::format("assumed; {} changes it", option);
}

/// Its height and upward speed are always 0.
bool looks_like_obsmat(std::span<const std::string_view> row) {
  return row.size() == 8 && std::ranges::all_of(row, [](auto cell) { return cell_number(cell).has_value(); }) &&
         cell_number(row[3]) == 0.0 && cell_number(row[6]) == 0.0;
}

std::optional<double> number_under(const TrajectoryFormat& format, Role role, std::span<const std::string_view> row) {
  const std::size_t place = place_of(format.columns, role).value_or(row.size());
  return place < row.size() ? cell_number(row[place]) : std::nullopt;
}

/// The unit in which a stamp is a date from 1973 to 2286, if that is not seconds.
std::optional<double> ticks_since_1970(double stamp) {
  for (const double ticks : {1e3, 1e6, 1e9}) {
    if (stamp >= 1e8 * ticks && stamp < 1e10 * ticks) return ticks;
  }
  return std::nullopt;
}

void drop_role(TrajectoryFormat& format, Role role) {
  for (Heading& column : format.columns) {
    if (column.role == role) column = {};
  }
}

}  // namespace

std::vector<std::string> describe_format(const TrajectoryFormat& format) {
  std::vector<std::string> notes;
  if (format.columns_origin != Origin::metadata) {
    notes.push_back(
        fmt::format("columns {} ({})", list_roles(format.columns), origin_text(format.columns_origin, "--columns")));
  }
  if (format.has(Role::end_time) || !format.has(Role::time)) {
    notes.push_back(fmt::format("{}{} frames a second ({})",
                                format.has(Role::end_time) ? "footsteps resampled at " : "", format.fps.value,
                                origin_text(format.fps.origin, "--fps")));
  } else if (format.fps.origin == Origin::given) {
    notes.emplace_back("--fps is not used, as there is a time column; leave that out of --columns to go by frames");
  }
  if (format.has(Role::time) && format.ticks_per_second.value != 1) {
    notes.push_back(fmt::format("times in {} ({})", time_symbol(format.ticks_per_second.value),
                                origin_text(format.ticks_per_second.origin, "time/s in --columns")));
  }
  notes.push_back(fmt::format("positions in {} ({})", length_symbol(format.metres_per_unit.value),
                              origin_text(format.metres_per_unit.origin, "--unit")));
  return notes;
}

TableKind recording_kind(const TrajectoryOptions& given) {
  const auto is_header = [&](const Texts& names) {
    return place_of(headings_of(names, given.rate_column), Role::id).has_value();
  };
  const auto is_row = [&](const Texts& cells) {
    const std::size_t time = place_of(given.columns, Role::time).value_or(cells.size());
    return count_numbers(cells) + (time < cells.size() && parse_stamp(cells[time]) ? 1 : 0) >= 3;
  };
  return {"a row of positions, or a header that names id, x, y and frame or time", is_header, is_row, names_time, true};
}

TrajectoryHeader::TrajectoryHeader(TrajectoryOptions given, const TableLayout& layout, const LineReader& lines)
    : given_(std::move(given)), layout_(layout), lines_(lines) {
  for (const NumberedLine& line : layout.preamble) {
    const bool is_units = layout.names.empty() && !names_.empty() && read_unit_row(line.text);
    if (is_units || trim(line.text).empty()) continue;
    line_ = line.number;
    read_remark(line.text);
    if (!is_comment(line.text)) names_ = headings_of(split_names(line.text, layout.delimiter), given_.rate_column);
  }
  if (!layout.names.empty()) names_ = headings_of(layout.names, given_.rate_column);
}

/// Gives the names the units in a line below them. False if it is no row of units.
bool TrajectoryHeader::read_unit_row(std::string_view line) {
  Texts units = split_names(line, layout_.delimiter);
  if (units.size() < 2 || layout_.delimiter == blank_delimiter) {
    Cells cells;  // Here "[s] [m]" is two units.
    cells.split(line.substr(std::min(line.find_first_not_of("# "), line.size())), blank_delimiter);
    units.assign(cells.all().begin(), cells.all().end());
  }
  for (std::string& unit : units) unit = bare_unit(unit);
  const auto x = place_of(names_, Role::x);
  const auto y = place_of(names_, Role::y);
  if (units.size() == names_.size()) {
    const auto is_word = [](const std::string& unit) { return !unit.empty() && unit[0] >= 'A'; };
    const bool has_units = x && y ? is_unit(units[*x]) || is_unit(units[*y]) ||
                                        (units[*x] == units[*y] && is_word(units[*x]) && count_numbers(units) == 0)
                                  : std::ranges::count_if(units, is_unit) >= 2;
    const auto time = place_of(names_, Role::time);
    if (count_numbers(units) > 1 || (!has_units && !(time && is_unit(units[*time])))) return false;
    for (std::size_t i = 0; i < units.size(); ++i) {
      if (!units[i].empty()) names_[i].unit = units[i];
    }
    return true;
  }
  // Between blanks, a column without a unit has no cell, so only the kind of each unit says whose it is.
  std::erase_if(units, [](const std::string& unit) { return unit.empty() || unit.find('/') != std::string::npos; });
  if (units.size() < 2 || !std::ranges::all_of(units, is_unit)) return false;
  std::ranges::reverse(units);  // The first of each kind wins.
  for (const std::string& unit : units) (ticks_in_second(unit) ? time_unit_ : length_unit_) = unit;
  return true;
}

bool TrajectoryHeader::read_remark(std::string_view text) {
  text = trim(text.substr(std::min(text.find_first_not_of("#\" \t"), text.size())));
  const auto leading = leading_rate(text);
  const auto mentioned = mentioned_rate(text);
  if (leading) {
    if (std::isnan(*leading)) fail("expected a positive frame rate in " + excerpt(text));
    leading_rate_ = leading;
  } else if (mentioned) {
    mentions_two_rates_ = mentions_two_rates_ || (mentioned_rate_ && mentioned_rate_ != mentioned);
    mentioned_rate_ = mentioned;
  }
  const std::string length = mentioned_length_unit(text);
  const std::string time = mentioned_time_unit(text);
  if (!length.empty()) length_unit_ = length;
  if (!time.empty()) time_unit_ = time;
  return leading || mentioned || !length.empty() || !time.empty();
}

bool TrajectoryHeader::read(const NumberedLine& line) {
  line_ = line.number;
  return read_unit_row(line.text) || read_remark(line.text);
}

void TrajectoryHeader::settle_columns(TrajectoryFormat& format, std::span<const std::string_view> row) const {
  const bool is_obsmat = !knows_names() && looks_like_obsmat(row);
  if (!given_.columns.empty()) {
    format.columns = given_.columns;
    format.columns_origin = Origin::given;
  } else if (knows_names()) {
    format.columns = names_;
    format.columns_origin = Origin::header;
  } else if (names_.size() == row.size() || (row.size() != 4 && row.size() != 5 && !is_obsmat)) {
    fail(fmt::format("cannot tell what these {} columns are; name them, as in --columns id,frame,x,y", row.size()));
  } else {
    // Only Jülich's files have five columns or start a line with their rate.
    format.columns = value_of(parse_roles(is_obsmat                           ? "frame,id,x,-,y"
                                          : row.size() == 4 && !leading_rate_ ? "frame,id,x,y"
                                                                              : "id,frame,x,y"));
  }
  format.is_obsmat = is_obsmat && list_roles(format.columns).starts_with("frame,id,x,-,y");
  // In Jülich's files z is the height, even on stairs.
  if ((is_comment(layout_.header.text) && leading_rate_) || format.has(Role::end_time)) drop_role(format, Role::z);
  if (!given_.rate_column.empty() && std::ranges::count(format.columns, Role::rate, &Heading::role) != 1) {
    fail(fmt::format("--rate needs one column of its own named {}, in the header or in --columns",
                     excerpt(given_.rate_column)));
  }
}

/// The unit of the times or else of the positions: from --columns, or the columns' names, or a remark.
std::optional<Setting> TrajectoryHeader::stated_unit(const TrajectoryFormat& format, bool of_time) const {
  const auto size_of = [&](const std::string& unit) {
    if (const auto size = of_time ? ticks_in_second(unit) : metres_in(unit)) return *size;
    fail(of_time
             ? "the times are in " + excerpt(unit) +
                   ", a unit that is not known; convert them, or name theirs as in --columns id,time/ms,x,y"
             : "the positions are in " + excerpt(unit) + ", which is no known length; convert them, or give --unit");
  };
  for (const std::vector<Heading>* headings : {&given_.columns, &names_}) {
    std::optional<Setting> stated;
    for (std::size_t i = 0; i < std::min(format.columns.size(), headings->size()); ++i) {
      const Role role = format.columns[i].role;
      const std::string& unit = (*headings)[i].unit;
      if (unit.empty() || role == Role::z || !(of_time ? is_time(role) : is_position(role))) continue;
      if (stated && stated->value != size_of(unit)) {
        fail(fmt::format("column {} is in {}, unlike an earlier one; convert it to the same unit", i + 1,
                         excerpt(unit)));
      }
      stated = {size_of(unit), headings == &names_ ? Origin::header : Origin::given};
    }
    if (stated) return stated;
  }
  const std::string& remark = of_time ? time_unit_ : length_unit_;
  if (remark.empty()) return std::nullopt;
  return Setting{size_of(remark), Origin::header};
}

void TrajectoryHeader::settle_clock(TrajectoryFormat& format, std::span<const std::string_view> row) const {
  if (const auto rate = leading_rate_ ? leading_rate_ : mentioned_rate_) format.fps = {*rate, Origin::header};
  if (given_.fps) format.fps = {*given_.fps, Origin::given};
  const std::optional<double> stamp = number_under(format, Role::time, row);
  const auto time = place_of(format.columns, Role::time);
  if (time && format.has(Role::frame) && !format.has(Role::end_time) && given_.columns.empty()) {
    // Frames are surer than a date in words, and at a known rate they are surer than a "timestamp" in who knows what.
    const bool is_vague = format.columns[*time].rank > 0 && format.columns[*time].unit.empty() && time_unit_.empty();
    if (!stamp || (is_vague && format.fps.origin != Origin::assumed)) drop_role(format, Role::time);
  }
  if (!format.has(Role::time)) {
    if (mentions_two_rates_ && !leading_rate_ && !given_.fps)
      fail("the header mentions two frame rates; choose one with --fps");
  } else if (*time < row.size() && parse_stamp(row[*time])) {
    format.ticks_per_second = {1, Origin::stamps};
  } else if (const auto stated = stated_unit(format, true)) {
    format.ticks_per_second = *stated;
  } else if (const auto ticks = ticks_since_1970(stamp.value_or(0))) {
    format.ticks_per_second = {*ticks, Origin::magnitude};
  }
}

TrajectoryFormat TrajectoryHeader::settle(std::span<const std::string_view> row, std::size_t line) {
  line_ = line;
  TrajectoryFormat format;
  settle_columns(format, row);
  const bool ends_in_words = layout_.delimiter == '\t' && row.size() == 5 && row[4].find(' ') != std::string_view::npos;
  const bool is_old_juelich = row.size() == 5 && !ends_in_words && !knows_names() && !leading_rate_ &&
                              format.columns[0].role == Role::id && format.columns[1].role == Role::frame;
  format.fps.value = is_old_juelich ? 16 : 25;
  settle_clock(format, row);
  format.metres_per_unit = given_.metres_per_unit
                               ? Setting{*given_.metres_per_unit, Origin::given}
                               : stated_unit(format, false).value_or(Setting{is_old_juelich ? 0.01 : 1});
  return format;
}

}  // namespace crowdblend::io
