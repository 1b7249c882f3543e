#include "src/tools/tables/table_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include "src/io/text/text.hpp"
#include "src/tools/tables/cells.hpp"

namespace crowdblend::io {
namespace {

/// In the order tried: a comma may be a decimal mark, and a blank mere padding.
constexpr std::string_view delimiters = ";\t|, ";
constexpr std::size_t max_head_bytes = 4 * max_line_bytes;

using Names = std::vector<std::string>;

/// Empty if the quotes do not fit this delimiter.
Names split(std::string_view line, char delimiter) {
  Cells cells;
  if (cells.split(line, delimiter) != Cells::Status::ok) return {};
  return {cells.all().begin(), cells.all().end()};
}

std::size_t filled(const Names& cells) {
  std::size_t count = cells.size();
  while (count > 0 && cells[count - 1].empty()) --count;
  return count;
}

bool is_number(std::string cell) {
  std::replace(cell.begin(), cell.end(), ',', '.');
  return parse_number<double>(cell).has_value();
}

/// The cells that spell `name` exactly or, if there are none, loosely.
std::vector<std::size_t> find_name(const Names& header, const std::string& name) {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> loose;
  const std::string folded = fold_name(name);
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (header[i].empty()) continue;
    if (header[i] == name) exact.push_back(i);
    if (fold_name(header[i]) == folded) loose.push_back(i);
  }
  return exact.empty() ? loose : exact;
}

class LayoutSearch {
 public:
  LayoutSearch(LineReader& lines, std::span<const Column> columns) : lines_(lines), columns_(columns) {}

  TableLayout run() {
    read_head();
    if (head_.empty()) lines_.fail(1, "the table is empty; expected " + wanted());
    std::optional<TableLayout> layout = find_header();
    if (!layout) layout = without_plain_header();
    layout->unread = std::move(head_);
    return std::move(*layout);
  }

 private:
  /// Reads up to the first line that is certainly a row.
  void read_head() {
    std::size_t bytes = 0;
    while (head_.size() < max_head_lines && bytes < max_head_bytes) {
      const auto line = lines_.next();
      if (!line) return;
      if (head_.empty() && line->find_first_not_of(delimiters) == std::string_view::npos) continue;
      head_.push_back({lines_.line_number(), std::string(*line), lines_.was_recoded()});
      bytes += line->size();
      if (!is_comment(*line) && row_delimiter(*line)) return;
    }
  }

  /// Whether these are numbers, but for text in the places of text columns.
  bool is_row(const Names& cells) const {
    const std::size_t count = filled(cells);
    if (count < columns_.size()) return false;
    for (std::size_t i = 0; i < count; ++i) {
      const bool is_text = i < columns_.size() && columns_[i].is_text;
      if (!is_text && !is_number(cells[i])) return false;
    }
    return true;
  }

  /// The delimiter that makes `line` such a row.
  std::optional<char> row_delimiter(std::string_view line) const {
    for (const char delimiter : delimiters) {
      if (is_row(split(line, delimiter))) return delimiter;
    }
    return std::nullopt;
  }

  std::optional<TableLayout> match(const Names& header, char delimiter, std::size_t line) const {
    const bool by_name = std::any_of(columns_.begin(), columns_.end(), [&](const Column& column) {
      return !column.fallback.empty() && fold_name(column.name) != fold_name(column.fallback) &&
             !find_name(header, column.name).empty();
    });
    TableLayout layout{.delimiter = delimiter, .min_cells = filled(header), .max_cells = header.size()};
    if (header.size() == 1) layout.delimiter = no_delimiter;
    std::string doubled;
    for (const Column& column : columns_) {
      const std::string& name = by_name || column.fallback.empty() ? column.name : column.fallback;
      const auto found = find_name(header, name);
      if (found.empty()) return std::nullopt;
      if (found.size() > 1) doubled = name;
      layout.places.push_back(found.front());
    }
    if (!doubled.empty()) lines_.fail(line, fmt::format("two columns are named {}; rename one", excerpt(doubled)));
    return layout;
  }

  std::optional<TableLayout> match_line(const NumberedLine& line, std::string_view candidates) const {
    for (const char delimiter : candidates) {
      const Names header = split(line.text, delimiter);
      if (auto layout = match(header, delimiter, line.number)) return layout;
    }
    return std::nullopt;
  }

  /// Drops the head up to and including the header, if there is one.
  std::optional<TableLayout> find_header() {
    // A title may mention the names among its words, so blanks are tried last, and from the bottom up.
    for (const bool blanks : {false, true}) {
      for (std::size_t step = 0; step < head_.size(); ++step) {
        const std::size_t at = blanks ? head_.size() - 1 - step : step;
        if (is_comment(head_[at].text)) continue;
        if (auto layout = match_line(head_[at], blanks ? " " : delimiters.substr(0, delimiters.size() - 1))) {
          head_.erase(head_.begin(), head_.begin() + static_cast<std::ptrdiff_t>(at) + 1);
          return layout;
        }
      }
    }
    return std::nullopt;
  }

  /// A header behind "#", as NumPy and gnuplot write it. Its delimiter need not be that of the rows.
  std::optional<TableLayout> match_comment(const NumberedLine& comment, std::string_view row) const {
    const std::string_view text = trim(comment.text).substr(1);
    for (const char delimiter : delimiters) {
      const Names header = split(text, delimiter);
      for (const char in_rows : delimiters) {
        if (split(row, in_rows).size() != header.size()) continue;
        if (auto layout = match(header, in_rows, comment.number)) return layout;
      }
    }
    return std::nullopt;
  }

  TableLayout without_plain_header() {
    std::vector<NumberedLine> comments;
    for (; !head_.empty() && (is_comment(head_[0].text) || trim(head_[0].text).empty()); head_.pop_front()) {
      if (is_comment(head_[0].text)) comments.push_back(head_[0]);
    }
    if (head_.empty()) lines_.fail(lines_.line_number(), "found only comments; expected " + wanted());
    for (auto comment = comments.rbegin(); comment != comments.rend(); ++comment) {
      if (auto layout = match_comment(*comment, head_[0].text)) return std::move(*layout);
    }
    return by_position(head_[0]);
  }

  TableLayout by_position(const NumberedLine& row) const {
    // Text above the numbers may be a header with other names, so it is never taken for a title.
    const auto delimiter = row_delimiter(row.text);
    if (!delimiter) lines_.fail(row.number, fmt::format("expected {}, found {}", wanted(), excerpt(row.text)));
    const std::size_t count = columns_.size();
    if (filled(split(row.text, *delimiter)) != count || (count == 1 && filled(split(row.text, ',')) > 1)) {
      lines_.fail(row.number,
                  fmt::format("cannot tell which values of {} to read; add {}", excerpt(row.text), wanted()));
    }
    TableLayout layout{.delimiter = *delimiter, .min_cells = count, .max_cells = count};
    if (count == 1) layout.delimiter = ',';  // So that a later "2,5" is refused like a first one.
    layout.places.resize(count);
    std::iota(layout.places.begin(), layout.places.end(), 0);
    return layout;
  }

  std::string wanted() const {
    std::string names;
    std::string fallbacks;
    for (const Column& column : columns_) {
      const char* comma = names.empty() ? "" : ", ";
      names.append(comma).append(excerpt(column.name));
      fallbacks.append(comma).append(excerpt(column.fallback.empty() ? column.name : column.fallback));
    }
    return "a header that names " + names + (fallbacks == names ? "" : " (or " + fallbacks + ")");
  }

  LineReader& lines_;
  std::span<const Column> columns_;
  std::deque<NumberedLine> head_;
};

}  // namespace

bool is_comment(std::string_view line) {
  line = trim(line);
  if (!line.starts_with('#')) return false;
  const std::string_view word = line.substr(0, line.find_first_of(";\t|, "));
  const bool capitals = word.find_first_of("abcdefghijklmnopqrstuvwxyz") == std::string_view::npos;
  return !(capitals && (word.starts_with("#N/") || word == "#NV" || word.ends_with('!') || word.ends_with('?')));
}

TableLayout find_layout(LineReader& lines, std::span<const Column> columns) {
  return LayoutSearch(lines, columns).run();
}

}  // namespace crowdblend::io
