// Streams chosen columns out of a table as spreadsheets and scripts save it; docs/files.md lists the forms.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "src/io/text/line_reader.hpp"
#include "src/tools/tables/cells.hpp"
#include "src/tools/tables/table_layout.hpp"

namespace crowdblend::io {

/// Holds one row at a time. Whatever is malformed or in doubt throws a Failure with the file, line and cause.
class TableReader {
 public:
  /// `columns` is not empty. The cell accessors take indices into it.
  TableReader(LineReader lines, std::vector<Column> columns);

  /// Moves to the next row; false at the end. Read to the end: a doubtful decimal mark or a total is refused there.
  bool next();

  /// Never empty; valid until next().
  std::string_view text(std::size_t column) const;
  float as_float(std::size_t column);
  double as_double(std::size_t column);

  const std::string& name() const { return lines_.name(); }
  /// The line on which the current row starts.
  std::size_t line_number() const { return row_line_; }
  /// Whether the current row was not UTF-8; see LineReader.
  bool was_recoded() const { return line_.was_recoded; }
  /// Throws for the current row.
  [[noreturn]] void fail(std::string_view cause) const { lines_.fail(row_line_, cause); }

 private:
  std::optional<std::string_view> next_line();
  void split_row(std::string_view row);
  bool skips_as_comment(std::string_view row);
  void refuse_doubts() const;
  void note_decimal_mark(std::string_view cell, std::size_t at);
  template <class Number>
  Number number(std::size_t column);

  LineReader lines_;
  std::vector<Column> columns_;
  TableLayout layout_;
  Cells cells_;
  NumberedLine line_;   // The line last taken; its text is set only if it came from the layout.
  std::string joined_;  // A row whose quoted cell spans lines.
  std::size_t row_line_ = 0;
  std::size_t summary_line_ = 0;  // The latest row's line if it is labelled as a total, else 0.
  char decimal_mark_ = 0;         // 0 until a number has one.
  bool mark_is_certain_ = false;
  NumberedLine first_marked_;  // The first cell with a mark.
};

}  // namespace crowdblend::io
