#include "src/tools/recordings/stamps.hpp"

#include <algorithm>
#include <chrono>
#include <string>

#include "src/io/text/text.hpp"
#include "src/tools/tables/cells.hpp"

namespace crowdblend::io {
namespace {

/// Removes the first character if it is one of `marks`.
bool take_mark(std::string_view& text, std::string_view marks) {
  const bool is_there = text.find_first_of(marks) == 0;
  text.remove_prefix(is_there ? 1 : 0);
  return is_there;
}

/// Removes up to `most` digits, and then one of `marks` if it follows. -1 if there is no digit.
int take_field(std::string_view& text, int most, std::string_view marks) {
  int value = -1;
  for (; most > 0 && !text.empty() && text[0] >= '0' && text[0] <= '9'; --most, text.remove_prefix(1))
    value = 10 * std::max(value, 0) + text[0] - '0';
  take_mark(text, marks);
  return value;
}

}  // namespace

std::optional<Stamp> parse_stamp(std::string_view text) {
  Stamp stamp;
  if (text.find_first_of("-/") == 4 || text.find('T') == 8) {
    const std::chrono::year_month_day date{std::chrono::year(take_field(text, 4, "-/")),
                                           std::chrono::month(take_field(text, 2, "-/") & 0xFF),
                                           std::chrono::day(take_field(text, 2, "Tt ") & 0xFF)};
    if (!date.ok()) return std::nullopt;
    stamp.day = static_cast<int>(std::chrono::sys_days(date).time_since_epoch().count());
  } else if (std::ranges::count(text.substr(0, 6), ':') != 2) {
    return std::nullopt;  // "10:30" could be minutes or hours.
  }
  int hours = take_field(text, 2, ":");
  const int minutes = take_field(text, 2, ":");
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789.,"));
  const double seconds = digits.empty() && stamp.day ? 0 : cell_number(digits).value_or(-1);
  if (hours < 0 || minutes < 0 || minutes > 59 || seconds < 0 || seconds >= 61) return std::nullopt;
  text = trim(text.substr(digits.size()));
  const std::string word = fold_name(text);
  int offset = 0;  // Minutes ahead of UTC.
  if (const int sign = text.starts_with('-') ? -1 : 1; take_mark(text, "+-")) {
    const int zone_hours = take_field(text, 2, ":");
    offset = sign * (60 * zone_hours + std::max(take_field(text, 2, ""), 0));
    if (zone_hours < 0 || zone_hours > 23 || !text.empty()) return std::nullopt;
  } else if (word == "am" || word == "pm") {
    hours = hours % 12 + (word == "pm" ? 12 : 0);
  } else if (!word.empty() && word != "z" && word != "utc") {
    return std::nullopt;
  }
  stamp.has_zone = !word.empty() && !word.ends_with('m');
  stamp.seconds = 60 * (60 * hours + minutes - offset) + seconds;
  return stamp;
}

}  // namespace crowdblend::io
