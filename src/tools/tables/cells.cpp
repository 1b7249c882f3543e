#include "src/tools/tables/cells.hpp"

#include <algorithm>
#include <array>

#include "src/io/text/text.hpp"

namespace crowdblend::io {

/// Moves the quoted cell that `row` starts with into the cells. False if its quote never closes.
bool Cells::take_quoted(std::string_view& row) {
  const std::size_t first = unquoted_.size();
  for (std::size_t at = 1; at < row.size(); ++at) {
    if (row[at] == '"' && (++at == row.size() || row[at] != '"')) {
      cells_.push_back(trim({unquoted_.data() + first, unquoted_.size() - first}));
      row.remove_prefix(at);
      return true;
    }
    unquoted_.push_back(row[at]);
  }
  return false;
}

Cells::Status Cells::split(std::string_view row, char delimiter) {
  cells_.clear();
  unquoted_.clear();
  unquoted_.reserve(row.size());  // Never moves while the cells point into it.
  const bool blanks = delimiter == blank_delimiter || delimiter == dated_blank_delimiter;
  const auto ends_cell = [&](char byte) { return blanks ? byte == ' ' || byte == '\t' : byte == delimiter; };
  if (blanks) row = trim(row);
  while (true) {
    while (row.starts_with(' ') || (delimiter != '\t' && row.starts_with('\t'))) row.remove_prefix(1);
    const bool in_quotes = row.starts_with('"');
    if (in_quotes && !take_quoted(row)) return Status::open_quote;
    const bool is_dated = delimiter == dated_blank_delimiter && !in_quotes && row.size() > 13 && row[4] == '-' &&
                          row[10] == ' ' && row[13] == ':';
    const std::size_t length = std::find_if(row.begin() + (is_dated ? 11 : 0), row.end(), ends_cell) - row.begin();
    const std::string_view bare = trim(row.substr(0, length));
    if (!in_quotes) cells_.push_back(bare);
    if (in_quotes && !bare.empty()) return Status::text_after_quote;
    if (length == row.size()) return Status::ok;
    row.remove_prefix(length + 1);
  }
}

std::size_t Cells::filled() const {
  return cells_.rend() - std::find_if(cells_.rbegin(), cells_.rend(), [](auto cell) { return !cell.empty(); });
}

std::optional<double> cell_number(std::string_view cell) {
  if (cell.find(',') == std::string_view::npos) return parse_number<double>(cell);
  std::string with_point(cell);
  with_point[cell.find(',')] = '.';
  return parse_number<double>(with_point);
}

bool is_summary_label(std::string_view cell) {
  if (cell.empty() || cell.front() < 'A') return false;
  constexpr std::array labels = {"total", "totals", "grandtotal", "sum", "average", "mean", "summe", "gesamt"};
  return std::find(labels.begin(), labels.end(), fold_name(cell.substr(0, cell.find(':')))) != labels.end();
}

}  // namespace crowdblend::io
