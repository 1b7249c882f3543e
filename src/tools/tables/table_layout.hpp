// Finds a table's delimiter, header and wanted columns from its first lines.
#pragma once

#include <cstddef>
#include <deque>
#include <span>
#include <string>
#include <vector>

#include "src/io/text/line_reader.hpp"

namespace crowdblend::io {

/// The header, or the first row of a table without one, is within this many lines of the first text.
inline constexpr std::size_t max_head_lines = 1000;

struct Column {
  std::string name{};
  /// Stands in for `name` in a header that names none of the columns that have a fallback. Empty for none.
  std::string fallback{};
  /// A text column may hold anything. The others hold numbers, which is how a table without a header is recognised.
  bool is_text = false;
};

struct NumberedLine {
  std::size_t number = 0;
  std::string text{};
  bool was_recoded = false;
};

struct TableLayout {
  char delimiter = ',';
  /// A row has at least `min_cells` cells, and none that is filled past `max_cells`.
  std::size_t min_cells = 0;
  std::size_t max_cells = 0;
  /// The cell that holds each wanted column.
  std::vector<std::size_t> places{};
  /// Lines below the header that the search has already taken from the reader.
  std::deque<NumberedLine> unread{};
};

/// Starts with "#", and is not a spreadsheet's error value such as #N/A or #DIV/0!.
bool is_comment(std::string_view line);

/// Throws Failure if a column is missing, doubled or in doubt.
TableLayout find_layout(LineReader& lines, std::span<const Column> columns);

}  // namespace crowdblend::io
