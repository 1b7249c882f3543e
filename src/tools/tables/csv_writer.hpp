// CSV output: UTF-8, commas, LF.
#pragma once

#include <string>
#include <string_view>

#include "src/io/text/output_file.hpp"

namespace crowdblend::io {

/// Buffers rows for an OutputFile, which it borrows. Throws what the file throws.
class CsvWriter {
 public:
  explicit CsvWriter(OutputFile& file) : file_(file), on_terminal_(file.is_terminal()) {}

  /// Quoted where needed. Text that a spreadsheet would run as a formula gets an apostrophe in front. On a terminal
  /// it is made printable; a file or pipe gets the very name, which other programs match on.
  void text(std::string_view cell);
  /// As text(), but a negative whole number, which is no formula, is left as it is.
  void identifier(std::string_view cell);
  /// The shortest digits that read back as the same bits.
  void number(float cell);
  void number(double cell);
  /// A cell with nothing in it, in a row that has others.
  void blank() { buffer_ += ','; }
  /// A row has at least one cell.
  void end_row();
  /// Writes the remaining rows and commits the file.
  void commit();

 private:
  OutputFile& file_;
  bool on_terminal_;
  std::string buffer_;  // Each cell is followed by a comma, which end_row() turns into the line's end.
};

}  // namespace crowdblend::io
