#include "src/tools/tables/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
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

/// The cells that spell `name` exactly or, if there are none, loosely.
std::vector<std::size_t> find_name(const Texts& header, const std::string& name) {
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

/// What this header should call each column.
Texts expected_names(const Texts& header, const std::vector<Column>& columns) {
  const bool by_name = std::ranges::any_of(columns, [&](const Column& column) {
    return !column.fallback.empty() && fold_name(column.name) != fold_name(column.fallback) &&
           !find_name(header, column.name).empty();
  });
  Texts names;
  for (const Column& column : columns)
    names.push_back(by_name || column.fallback.empty() ? column.name : column.fallback);
  return names;
}

/// It borrows `columns`.
TableKind kind_with(const std::vector<Column>& columns) {
  std::string names;
  std::string fallbacks;
  for (const Column& column : columns) {
    const char* comma = names.empty() ? "" : ", ";
    names.append(comma).append(excerpt(column.name));
    fallbacks.append(comma).append(excerpt(column.fallback.empty() ? column.name : column.fallback));
  }
  const auto is_header = [&](const Texts& header) {
    return std::ranges::none_of(expected_names(header, columns),
                                [&](auto& name) { return find_name(header, name).empty(); });
  };
  const auto is_row = [&](Texts cells) {  // Numbers, but for text in the places of text columns.
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (!(i < columns.size() && columns[i].is_text) && !cell_number(cells[i])) return false;
    }
    return cells.size() >= columns.size();
  };
  return {"a header that names " + names + (fallbacks == names ? "" : " (or " + fallbacks + ")"), is_header, is_row};
}

}  // namespace

TableReader::TableReader(LineReader lines, const TableKind& kind)
    : lines_(std::move(lines)), layout_(find_layout(lines_, kind)), allows_both_marks_(kind.is_lenient) {
  for (std::size_t i = 0; i < layout_.max_cells; ++i)
    fields_.push_back(
        {i < layout_.names.size() && !layout_.names[i].empty() ? layout_.names[i] : fmt::format("column {}", i + 1),
         i});
}

TableReader::TableReader(LineReader lines, const std::vector<Column>& columns)
    : TableReader(std::move(lines), kind_with(columns)) {
  if (layout_.names.empty()) place_by_position(kind_with(columns), columns.size());
  fields_.clear();
  for (const std::string& name : expected_names(layout_.names, columns)) {
    const auto found = find_name(layout_.names, name);
    if (found.size() > 1)
      lines_.fail(layout_.header.number, fmt::format("two columns are named {}; rename one", excerpt(name)));
    fields_.push_back({columns[fields_.size()].name, found.empty() ? fields_.size() : found[0]});
  }
}

void TableReader::place_by_position(const TableKind& kind, std::size_t count) {
  // Text above the numbers may be a header with other names, so it is never taken for a title.
  const auto is_text = [](const NumberedLine& line) { return !is_comment(line.text) && !trim(line.text).empty(); };
  const auto text = std::ranges::find_if(layout_.preamble, is_text);
  const NumberedLine& first = text == layout_.preamble.end() ? layout_.unread.front() : *text;
  if (!is_comment(first.text) && !kind.is_row(split_names(first.text, layout_.delimiter)))
    lines_.fail(first.number, fmt::format("expected {}, found {}", kind.wanted, excerpt(first.text)));
  if (count == 1) layout_.delimiter = ',';  // So that "2,5" is refused, as it may be two values.
  cells_.split(first.text, layout_.delimiter);
  if (layout_.min_cells != count || (count == 1 && cells_.filled() > 1))
    lines_.fail(first.number,
                fmt::format("cannot tell which values of {} to read; add {}", excerpt(first.text), kind.wanted));
}

void TableReader::skip_remarks(const std::function<bool(const NumberedLine&)>& is_remark) {
  row_line_ = layout_.header.number;
  while (!layout_.unread.empty() && is_remark(layout_.unread.front())) layout_.unread.pop_front();
}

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
  joined_ = status == Cells::Status::open_quote ? row : "";
  for (std::size_t spanned = 1; status == Cells::Status::open_quote; ++spanned) {
    const auto more = next_line();
    if (!more) fail("a quote is never closed");
    if (spanned == max_head_lines || joined_.size() > max_line_bytes)
      fail(fmt::format("a quote is not closed within the limit of {} lines and {} bytes", max_head_lines,
                       max_line_bytes));
    joined_.append("\n").append(*more);
    status = cells_.split(joined_, layout_.delimiter);
  }
  if (status != Cells::Status::ok) fail("text follows a closing quote; write a quote inside a cell as \"\"");
  if (layout_.delimiter != '\t' || cells_.all().size() == layout_.max_cells || !joined_.empty()) return;
  // Among rows with tabs, one of plain numbers may be lined up with spaces or more tabs.
  const Texts words = split_names(row, blank_delimiter);
  if (words.size() == layout_.max_cells && count_numbers(words) == words.size()) cells_.split(row, blank_delimiter);
}

/// A line such as "#7,0.5,1" that has the shape of a row is one: dropping it would shift every later result.
bool TableReader::skips_as_comment(std::string_view row) {
  if (!is_comment(row)) return false;
  return trim(row).starts_with("# ") || cells_.split(row, layout_.delimiter) != Cells::Status::ok ||
         cells_.all().size() < layout_.min_cells ||
         (layout_.delimiter == blank_delimiter && cells_.filled() > layout_.max_cells);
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
  const auto refuse = [&](const NumberedLine& cell) {
    if (cell.number == 0) return;
    lines_.fail(cell.number,
                fmt::format("{} may be a decimal or a number of thousands, and no other cell tells which; save the "
                            "table with commas between cells, decimal points and no thousands separators",
                            excerpt(cell.text)));
  };
  if (!mark_is_certain_) std::ranges::for_each(first_doubtful_, refuse);
  for (const Field& field : fields_) {
    if (field.has_hundreds && !field.has_decimals) refuse(field.first_padded);
  }
}

std::string_view TableReader::text(std::size_t column) const {
  if (column >= fields_.size() || fields_[column].place >= cells().size())
    fail(fmt::format("column {} is needed, and this row has {} cells", column + 1, cells().size()));
  const std::string_view cell = cells()[fields_[column].place];
  if (cell.empty()) fail(fmt::format("the cell for {} is empty", excerpt(fields_[column].name)));
  return cell;
}

void TableReader::note_decimal_mark(std::string_view cell, std::size_t at, Field& field) {
  const auto keep_first = [&](NumberedLine& first) {
    if (first.number == 0) first = {row_line_, std::string(cell)};
  };
  const std::size_t mark = cell[at] == ',' ? 1 : 0;
  const bool is_doubtful = could_group_thousands(cell, at);
  keep_first(first_marked_[mark]);
  if (is_doubtful) keep_first(first_doubtful_[mark]);
  if (is_doubtful && cell.ends_with('0')) keep_first(field.first_padded);
  field.has_decimals = field.has_decimals || !is_doubtful;
  const NumberedLine& other = first_marked_[1 - mark];
  if (other.number != 0 && (!allows_both_marks_ || first_doubtful_[0].number + first_doubtful_[1].number != 0)) {
    fail(fmt::format("{} has another decimal mark than {} on line {}; use one mark and no thousands separators",
                     excerpt(cell), excerpt(other.text), other.number));
  }
  mark_is_certain_ = mark_is_certain_ || !is_doubtful || cell[at] == (layout_.delimiter == ';' ? ',' : '.');
}

template <class Number>
Number TableReader::number(std::size_t column) {
  const std::string_view cell = text(column);
  Field& field = fields_[column];
  const std::size_t at =
      std::find_if(cell.begin(), cell.end(), [](char c) { return c == '.' || c == ','; }) - cell.begin();
  const bool marked = at < cell.size();
  std::string with_point;
  if (marked && cell[at] == ',') (with_point = cell)[at] = '.';
  const auto value = parse_number<Number>(with_point.empty() ? cell : with_point);
  if (!value) {
    const bool is_grouped =
        cell.size() > 4 && cell.find_first_not_of("+-0123456789.,' \u00A0\u202F\u2019") == cell.npos;
    fail(fmt::format("{} is not a number, in the cell for {}{}", excerpt(cell), excerpt(field.name),
                     is_grouped ? "; write it without thousands separators" : ""));
  }
  if (marked) note_decimal_mark(cell, at, field);
  field.has_hundreds = field.has_hundreds || (!marked && std::abs(*value) >= 100 && std::abs(*value) < 1000);
  return *value;
}

float TableReader::as_float(std::size_t column) { return number<float>(column); }

double TableReader::as_double(std::size_t column) { return number<double>(column); }

}  // namespace crowdblend::io
