#include "src/tools/tables/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace {

/// Whether the mark at `at` could as well group thousands, as in 1,234.
bool could_group_thousands(std::string_view cell, std::size_t at) {
  const std::size_t first = cell.find_first_of("0123456789");
  return first < at && at - first <= 3 && cell[first] != '0' && cell.size() - at == 4 &&
         cell.find_first_of("eE") == std::string_view::npos;
}

}  // namespace

TableReader::TableReader(LineReader lines, std::vector<Column> columns)
    : lines_(std::move(lines)), columns_(std::move(columns)), layout_(find_layout(lines_, columns_)) {}

std::optional<std::string_view> TableReader::next_line() {
  if (layout_.unread.empty()) {
    const auto line = lines_.next();
    line_.number = lines_.line_number();
    line_.was_recoded = lines_.was_recoded();
    return line;
  }
  line_ = std::move(layout_.unread.front());
  layout_.unread.pop_front();
  return line_.text;
}

void TableReader::split_row(std::string_view row) {
  Cells::Status status = cells_.split(row, layout_.delimiter);
  if (status == Cells::Status::open_quote) joined_ = row;
  for (std::size_t spanned = 1; status == Cells::Status::open_quote; ++spanned) {
    const auto more = next_line();
    if (!more || spanned == max_head_lines || joined_.size() > max_line_bytes) fail("a quote is never closed");
    joined_.append("\n").append(*more);
    status = cells_.split(joined_, layout_.delimiter);
  }
  if (status != Cells::Status::ok) fail("text follows a closing quote; write a quote inside a cell as \"\"");
}

/// A line such as "#7,0.5,1" that has the shape of a row is one: dropping it would shift every later result.
bool TableReader::skips_as_comment(std::string_view row) {
  if (!is_comment(row)) return false;
  return trim(row).starts_with("# ") || cells_.split(row, layout_.delimiter) != Cells::Status::ok ||
         cells_.all().size() < layout_.min_cells;
}

bool TableReader::next() {
  while (const auto row = next_line()) {
    row_line_ = line_.number;
    if (skips_as_comment(*row)) continue;
    split_row(*row);
    if (cells_.filled() == 0) continue;
    if (cells_.all().size() < layout_.min_cells || cells_.filled() > layout_.max_cells) {
      fail(fmt::format("expected {} cells in this row, found {}", layout_.min_cells, cells_.all().size()));
    }
    summary_line_ = is_summary_label(cells_.all().front()) ? row_line_ : 0;
    return true;
  }
  refuse_doubts();
  return false;
}

void TableReader::refuse_doubts() const {
  if (summary_line_ != 0) lines_.fail(summary_line_, "the last row looks like a total; remove it or change its label");
  if (decimal_mark_ != 0 && !mark_is_certain_) {
    lines_.fail(first_marked_.number,
                fmt::format("{} may be a decimal or a number of thousands, and no other cell tells which; save the "
                            "table with commas between cells, decimal points and no thousands separators",
                            excerpt(first_marked_.text)));
  }
}

std::string_view TableReader::text(std::size_t column) const {
  const std::string_view cell = cells_.all()[layout_.places[column]];
  if (cell.empty()) fail(fmt::format("the cell for {} is empty", excerpt(columns_[column].name)));
  return cell;
}

void TableReader::note_decimal_mark(std::string_view cell, std::size_t at) {
  if (decimal_mark_ == 0) {
    decimal_mark_ = cell[at];
    first_marked_ = {row_line_, std::string(cell)};
  }
  if (cell[at] != decimal_mark_) {
    fail(fmt::format("{} has another decimal mark than {} on line {}; use one mark and no thousands separators",
                     excerpt(cell), excerpt(first_marked_.text), first_marked_.number));
  }
  const char usual_mark = layout_.delimiter == ';' ? ',' : '.';
  mark_is_certain_ = mark_is_certain_ || cell[at] == usual_mark || !could_group_thousands(cell, at);
}

template <class Number>
Number TableReader::number(std::size_t column) {
  const std::string_view cell = text(column);
  const std::size_t at =
      std::find_if(cell.begin(), cell.end(), [](char c) { return c == '.' || c == ','; }) - cell.begin();
  const bool marked = at < cell.size();
  std::string with_point;
  if (marked && cell[at] == ',') (with_point = cell)[at] = '.';
  const auto value = parse_number<Number>(with_point.empty() ? cell : with_point);
  if (!value)
    fail(fmt::format("{} is not a number, in the cell for {}", excerpt(cell), excerpt(columns_[column].name)));
  if (marked) note_decimal_mark(cell, at);
  return *value;
}

float TableReader::as_float(std::size_t column) { return number<float>(column); }

double TableReader::as_double(std::size_t column) { return number<double>(column); }

}  // namespace crowdblend::io
