#include "src/tools/tables/table_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>

#include "src/io/text/text.hpp"
#include "src/tools/tables/cells.hpp"

namespace crowdblend::io {
namespace {

/// In the order tried: a comma may be a decimal mark, and a blank mere padding.
constexpr std::string_view delimiters = ";\t|, ";
constexpr std::size_t max_head_bytes = 4 * max_line_bytes;

/// Empty if the quotes do not fit this delimiter.
Texts split(std::string_view line, char delimiter) {
  Cells cells;
  if (cells.split(line, delimiter) != Cells::Status::ok) return {};
  return {cells.all().begin(), cells.all().end()};
}

std::size_t filled(const Texts& cells) {
  std::size_t count = cells.size();
  while (count > 0 && cells[count - 1].empty()) --count;
  return count;
}

bool has_only_numbers(const Texts& cells) { return count_numbers(cells) == cells.size(); }

class LayoutSearch {
 public:
  LayoutSearch(LineReader& lines, const TableKind& kind) : lines_(lines), kind_(kind) {}

  TableLayout run() {
    read_head();
    if (head_.empty()) lines_.fail(1, "the table is empty; expected " + kind_.wanted);
    const std::size_t start = find_header() ? header_ + 1 : find_first_row();
    for (std::size_t at = 0; at < head_.size(); ++at) {
      if (at >= start) layout_.unread.push_back(std::move(head_[at]));
      if (at < start && head_[at].number != layout_.header.number) layout_.preamble.push_back(std::move(head_[at]));
    }
    return std::move(layout_);
  }

 private:
  /// Reads on past the first certain row, since it takes many rows to show a table's shape.
  void read_head() {
    for (std::size_t bytes = 0; head_.size() < max_head_lines && bytes < max_head_bytes;) {
      const auto line = lines_.next();
      if (!line) return;
      if (head_.empty() && line->find_first_not_of(delimiters) == std::string_view::npos) continue;
      if (head_.empty() && line->starts_with("<?xml"))
        lines_.fail(lines_.line_number(), "XML is not read; convert it to a table, as SUMO's xml2csv.py does");
      if (first_row_ == head_.size() && (is_comment(*line) || !row_delimiter(*line))) ++first_row_;
      head_.push_back({lines_.line_number(), std::string(*line), lines_.was_recoded()});
      bytes += line->size();
    }
    is_cut_ = true;
  }

  /// The delimiter that makes `line` a certain row. Tabs that merely line cells up count as blanks.
  std::optional<char> row_delimiter(std::string_view line) const {
    for (const char delimiter : delimiters) {
      const Texts cells = split(line, delimiter);
      if (!kind_.is_row(cells)) continue;
      if (delimiter != '\t') return delimiter;
      const Texts words = split(line, blank_delimiter);
      if (words.size() == filled(cells) || (words.size() > filled(cells) && !has_only_numbers(words))) return delimiter;
    }
    return std::nullopt;
  }

  /// A title may mention the names among its words, so blanks are tried later, and from the bottom up. Last comes a
  /// header behind "#", as NumPy and gnuplot write it.
  bool find_header() {
    const std::size_t end = std::min(first_row_ + 1, head_.size());
    for (std::size_t at = 0; at < end; ++at) {
      if (!is_comment(head_[at].text) && take_header(at, delimiters.substr(0, delimiters.size() - 1))) return true;
    }
    for (const bool comments : {false, true}) {
      for (std::size_t at = end; at-- > 0;) {
        if (is_comment(head_[at].text) != comments) continue;
        const std::size_t first = std::ranges::find(head_, head_[at].text, &NumberedLine::text) - head_.begin();
        if (first == at && take_header(at, comments ? delimiters : " ")) return true;
      }
    }
    return false;
  }

  bool take_header(std::size_t at, std::string_view candidates) {
    for (const char delimiter : candidates) {
      Texts names = split_names(head_[at].text, delimiter);
      if (!kind_.is_header(names)) continue;
      header_ = at;
      if (names.size() == 1 ? take_shape(names, no_delimiter) : fit_rows(std::move(names), delimiter)) {
        layout_.header = head_[at];
        return true;
      }
    }
    return false;
  }

  bool take_shape(Texts names, char delimiter) {
    layout_.delimiter = delimiter;
    layout_.min_cells = filled(names);
    layout_.max_cells = names.size();
    layout_.names = std::move(names);
    return true;
  }

  /// The lines below the header that are neither blank nor plainly comments.
  std::vector<Texts> rows_between(char delimiter) const {
    std::vector<Texts> rows;
    for (std::size_t at = header_ + 1; at < head_.size(); ++at) {
      Texts cells = split(head_[at].text, delimiter);
      if (is_comment(head_[at].text) ? is_hash_row(cells) : filled(cells) > 0) rows.push_back(std::move(cells));
    }
    return rows;
  }

  /// Such as "#7,0,0.5,1", unlike "# 7,0,0.5,1" and "#size: 0 0 5 5".
  bool is_hash_row(const Texts& cells) const {
    return kind_.is_row(cells) && cells[0].size() > 1 && cells[0].find_first_of(" \t:=") == std::string::npos;
  }

  /// Whether most rows have a cell for each name. The others are refused when they are read.
  bool fits(const Texts& names, char delimiter) const {
    const std::vector<Texts> rows = rows_between(delimiter);
    const auto is_full = [&](const Texts& row) { return row.size() >= filled(names) && filled(row) <= names.size(); };
    return !rows.empty() && 2 * static_cast<std::size_t>(std::ranges::count_if(rows, is_full)) >= rows.size();
  }

  /// R and pandas can write a label in front of each row, and no name for it. No two labels are the same.
  bool take_index(Texts names, char delimiter) {
    const std::vector<Texts> rows = rows_between(delimiter);
    std::set<std::string> labels;
    bool is_full = false;
    bool next_varies = false;
    for (const Texts& row : rows) {
      if (row.size() != names.size() + 1 || !labels.insert(row[0]).second) return false;
      is_full = is_full || !row.back().empty();
      next_varies = next_varies || row[1] != rows[0][1];
    }
    if (!is_full || is_comment(head_[header_].text)) return false;
    const bool in_quotes = head_[header_ + 1].text.starts_with('"');
    if (!in_quotes && !(kind_.is_lenient && rows.size() > 1 && (next_varies || !kind_.is_clock(names[0]))))
      return false;
    names.insert(names.begin(), "");
    take_shape(names, delimiter);
    layout_.guesses_index = !in_quotes;
    return true;
  }

  /// The rows have the header's delimiter, unless it is a blank or a comment, or they lack it. False for a comment that
  /// only mentions the names.
  bool fit_rows(Texts names, char delimiter) {
    const bool in_comment = is_comment(head_[header_].text);
    if (delimiter == blank_delimiter && fits(names, dated_blank_delimiter) && !fits(names, delimiter))
      return take_shape(names, dated_blank_delimiter);
    if (take_index(names, delimiter)) return true;
    if (delimiter == blank_delimiter && take_index(names, dated_blank_delimiter)) return true;
    const std::vector<Texts> rows = rows_between(delimiter);
    if (rows.empty()) return take_shape(names, delimiter);
    const Texts& row = rows[rows.size() / 2];
    if (delimiter == blank_delimiter && row.size() > 1 && row[0].ends_with(',')) return fit_rows(names, ',');
    Texts words = names;
    std::erase(words, "");
    // Several tabs may line a name up, but one in front stands for an index if the rows have a cell there.
    const bool has_index = names[0].empty() && !row[0].empty() && row.size() == names.size();
    if (delimiter == '\t' && words != names && !has_index && fits(words, ' ')) return take_shape(words, ' ');
    if (fits(names, delimiter)) return take_shape(names, delimiter);
    if (delimiter == '\t') names = words;
    if (in_comment || delimiter == blank_delimiter || delimiter == '\t' || row.size() == 1) {
      for (const char other : delimiters) {
        if (fits(words, other)) return take_shape(words, other);
      }
    }
    if (!kind_.is_lenient || first_row_ == head_.size())
      return (kind_.is_lenient || !in_comment) && take_shape(names, delimiter);
    const bool is_own = kind_.is_row(row) && delimiter != '\t';
    take_shape(names, is_own ? delimiter : row_delimiter(head_[first_row_].text).value_or(delimiter));
    const std::vector<Texts> ragged = rows_between(layout_.delimiter);
    if (!ragged.empty()) layout_.min_cells = layout_.max_cells = filled(ragged[ragged.size() / 2]);
    return true;
  }

  /// With no header, the rows start at the first line that is like them, so that a bad one is not taken for a title.
  std::size_t find_first_row() {
    const NumberedLine& model = head_[std::min(first_row_, head_.size() - 1)];
    const std::optional<char> delimiter = row_delimiter(model.text);
    const Texts row = split(model.text, delimiter.value_or(no_delimiter));
    if (!delimiter || (is_comment(model.text) && !is_hash_row(row))) refuse_head();
    layout_.delimiter = *delimiter;
    layout_.min_cells = layout_.max_cells = filled(row);
    const auto is_like_row = [&](const NumberedLine& line) {
      const Texts cells = split(line.text, *delimiter);
      const bool is_as_wide = filled(cells) == filled(row);
      if (is_comment(line.text)) return is_as_wide && is_hash_row(cells);
      if (is_as_wide && count_numbers(cells) > (*delimiter == blank_delimiter ? cells.size() / 2 : 0)) return true;
      return cells.size() > 1 && cell_number(cells[0]) && (cells.size() == row.size() || has_only_numbers(cells));
    };
    return std::min<std::size_t>(std::ranges::find_if(head_, is_like_row) - head_.begin(), first_row_);
  }

  [[noreturn]] void refuse_head() const {
    const auto text =
        std::ranges::find_if(head_, [](auto& line) { return !is_comment(line.text) && !trim(line.text).empty(); });
    const std::string limit = fmt::format(" within the limit of {} lines and {} bytes", max_head_lines, max_head_bytes);
    lines_.fail(text == head_.end() ? head_.back().number : text->number,
                fmt::format("expected {}{}, found {}", kind_.wanted, is_cut_ ? limit : "",
                            text == head_.end() ? "only comments" : excerpt(text->text)));
  }

  LineReader& lines_;
  const TableKind& kind_;
  std::vector<NumberedLine> head_;
  bool is_cut_ = false;        // Whether the file may go on past the head.
  std::size_t first_row_ = 0;  // The first certain row, or the size of the head.
  std::size_t header_ = 0;
  TableLayout layout_;
};

}  // namespace

bool is_comment(std::string_view line) {
  line = trim(line);
  if (!line.starts_with('#')) return false;
  const std::string_view word = line.substr(0, line.find_first_of(";\t|, "));
  const bool capitals = word.find_first_of("abcdefghijklmnopqrstuvwxyz") == std::string_view::npos;
  return !(capitals && (word.starts_with("#N/") || word == "#NV" || word.ends_with('!') || word.ends_with('?')));
}

Texts split_names(std::string_view line, char delimiter) {
  if (is_comment(line)) line.remove_prefix(std::min(line.find_first_not_of('#', line.find('#')), line.size()));
  Texts names;
  bool in_brackets = false;
  for (std::string& cell : split(line, delimiter)) {
    if (delimiter == blank_delimiter && !names.empty() && (in_brackets || cell.find_first_of("[(") == 0)) {
      names.back() += ' ' + cell;
      in_brackets = cell.find_first_of(")]") == std::string::npos;
    } else {
      names.push_back(std::move(cell));
    }
  }
  return names;
}

std::size_t count_numbers(const Texts& cells) {
  return std::ranges::count_if(cells, [](const std::string& cell) { return cell_number(cell).has_value(); });
}

TableLayout find_layout(LineReader& lines, const TableKind& kind) { return LayoutSearch(lines, kind).run(); }

}  // namespace crowdblend::io
