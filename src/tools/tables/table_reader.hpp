// The one reader of tables, for inputs and recordings alike; docs/files.md describes them.
#pragma once

#include <array>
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
  TableReader(LineReader lines, const std::vector<Column>& columns);
  /// The cell accessors take places in the row.
  TableReader(LineReader lines, const TableKind& kind);

  const TableLayout& layout() const { return layout_; }
  /// Drops the lines at the top that `is_remark`, before the first call of next().
  void skip_remarks(const std::function<bool(const NumberedLine&)>& is_remark);

  /// Moves to the next row; false at the end. Read to the end: a doubtful decimal mark or a total is refused there.
  bool next();

  /// The whole row; valid until next().
  const std::vector<std::string_view>& cells() const { return cells_.all(); }
  /// Never empty; valid until next().
  std::string_view text(std::size_t column) const;
  float as_float(std::size_t column);
  double as_double(std::size_t column);

  const LineReader& lines() const { return lines_; }
  const std::string& name() const { return lines_.name(); }
  /// The line on which the current row starts.
  std::size_t line_number() const { return row_line_; }
  /// Whether the current row was not UTF-8; see LineReader.
  bool was_recoded() const { return line_.was_recoded; }
  /// Throws for the current row.
  [[noreturn]] void fail(std::string_view cause) const { lines_.fail(row_line_, cause); }

 private:
  struct Field {
    std::string name{};
    std::size_t place = 0;
    /// "950" and "1.000" in one column suggest thousands, unless it also has a sure decimal such as "0.5".
    bool has_hundreds = false;
    bool has_decimals = false;
    NumberedLine first_padded{};  // The first cell that could be thousands and ends in 0.
  };

  void place_by_position(const TableKind& kind, std::size_t count);
  std::optional<std::string_view> next_line();
  void split_row(std::string_view row);
  bool skips_as_comment(std::string_view row);
  void refuse_doubts() const;
  void note_decimal_mark(std::string_view cell, std::size_t at, Field& field);
  template <class Number>
  Number number(std::size_t column);

  LineReader lines_;
  TableLayout layout_;
  bool allows_both_marks_ = false;
  std::vector<Field> fields_;
  Cells cells_;
  NumberedLine line_;   // The line last taken; its text is set only if it came from the layout.
  std::string joined_;  // A row whose quoted cell spans lines.
  std::size_t row_line_ = 0;
  std::size_t summary_line_ = 0;  // The latest row's line if it is labelled as a total, else 0.
  // For the point and for the comma: the first cell with it, and the first in which it could group thousands.
  std::array<NumberedLine, 2> first_marked_;
  std::array<NumberedLine, 2> first_doubtful_;
  bool mark_is_certain_ = false;
};

}  // namespace crowdblend::io
