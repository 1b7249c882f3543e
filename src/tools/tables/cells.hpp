// One row of a table, cut into cells.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace crowdblend::io {

/// As a delimiter: any run of spaces and tabs.
inline constexpr char blank_delimiter = ' ';
/// As a delimiter: the same, but for the space in "2024-05-06 10:00:00".
inline constexpr char dated_blank_delimiter = '\1';
/// As a delimiter: the whole row is one cell.
inline constexpr char no_delimiter = '\0';

class Cells {
 public:
  enum class Status { ok, open_quote, text_after_quote };

  /// Replaces the cells with those of `row`, trimmed and unquoted. They are views of `row` or of this object.
  Status split(std::string_view row, char delimiter);

  const std::vector<std::string_view>& all() const { return cells_; }
  /// The number of cells without the empty ones at the end; 0 for a blank row.
  std::size_t filled() const;

 private:
  bool take_quoted(std::string_view& row);

  std::vector<std::string_view> cells_;
  std::vector<char> unquoted_;
};

/// Takes a decimal comma too.
std::optional<double> cell_number(std::string_view cell);

/// Whether a spreadsheet user would put this in front of a row of sums or means.
bool is_summary_label(std::string_view cell);

}  // namespace crowdblend::io
