#include "src/tools/recordings/remarks.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <vector>

#include "src/io/text/text.hpp"
#include "src/tools/recordings/columns.hpp"
#include "src/tools/recordings/units.hpp"

namespace crowdblend::io {
namespace {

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

}  // namespace

std::optional<double> leading_rate(std::string_view line) {
  const std::string folded = fold_name(line);
  if (!folded.starts_with("framerate") && !folded.starts_with("fps")) return std::nullopt;
  return rate_at(line.substr(std::min(line.find_first_of("-0123456789"), line.size()))).value_or(NAN);
}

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

}  // namespace crowdblend::io
