// Finds a table's delimiter and header from its first lines.
#pragma once

#include <cstddef>
#include <deque>
#include <functional>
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

using Texts = std::vector<std::string>;

/// What one use of tables expects of them.
struct TableKind {
  /// For messages, such as "a header that names x".
  std::string wanted{};
  std::function<bool(const Texts&)> is_header{};
  /// Whether these cells are certainly a row, even with no header above them.
  std::function<bool(const Texts&)> is_row{};
  /// Whether the column with this name may well differ in every row while the next stays the same, as a clock does.
  std::function<bool(const std::string&)> is_clock{};
  /// Allows for what trackers write: a header with more or fewer names than the rows have cells, and both decimal
  /// marks.
  bool is_lenient = false;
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
  /// A name for each cell, which may be empty. None if there is no header.
  Texts names{};
  NumberedLine header{};
  /// Whether the first cell is taken for a row number, which the header leaves out, though it is not in R's quotes.
  bool guesses_index = false;
  /// The other lines above the rows.
  std::vector<NumberedLine> preamble{};
  /// Lines that the search has taken from the reader, and that may be rows.
  std::deque<NumberedLine> unread{};
};

/// Starts with "#", and is not a spreadsheet's error value such as #N/A or #DIV/0!.
bool is_comment(std::string_view line);

/// The names in a line, without a leading "#". Between blanks, the unit in "x [m]" or "x (in m)" stays with its name.
Texts split_names(std::string_view line, char delimiter);

std::size_t count_numbers(const Texts& cells);

/// Throws Failure if there is neither a header nor a row.
TableLayout find_layout(LineReader& lines, const TableKind& kind);

}  // namespace crowdblend::io
