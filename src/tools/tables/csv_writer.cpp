#include "src/tools/tables/csv_writer.hpp"

#include <fmt/compile.h>

#include <cmath>

#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace {

constexpr std::size_t flush_bytes = 1 << 16;

template <class Number>
void append_number(std::string& buffer, Number value) {
  if (value == 0 && !std::signbit(value)) {  // Most weights are 0.
    buffer += '0';
  } else {
    char digits[32];
    buffer.append(digits, fmt::format_to(digits, FMT_COMPILE("{}"), value) - digits);
  }
  buffer += ',';
}

}  // namespace

void CsvWriter::text(std::string_view cell) {
  const std::string shown = on_terminal_ ? printable(cell) : std::string();
  if (on_terminal_) cell = shown;
  const std::string_view visible = trim(cell);
  const bool formula = visible.find_first_of("=+-@") == 0;
  const bool in_quotes = formula || cell.empty() || cell.starts_with('#') || visible.size() != cell.size() ||
                         cell.find_first_of(",;\"\t\r\n") != std::string_view::npos;
  if (in_quotes) buffer_ += formula ? "\"'" : "\"";
  for (const char byte : cell) buffer_.append(byte == '"' ? 2 : 1, byte);
  buffer_ += in_quotes ? "\"," : ",";
}

void CsvWriter::identifier(std::string_view cell) {
  if (cell.size() > 1 && cell.front() == '-' && cell.find_first_not_of("0123456789", 1) == std::string_view::npos) {
    buffer_.append(cell) += ',';
  } else {
    text(cell);
  }
}

void CsvWriter::number(float cell) { append_number(buffer_, cell); }

void CsvWriter::number(double cell) { append_number(buffer_, cell); }

void CsvWriter::end_row() {
  buffer_.back() = '\n';
  if (buffer_.size() < flush_bytes) return;
  file_.write(buffer_);
  buffer_.clear();
}

void CsvWriter::commit() {
  file_.write(buffer_);
  buffer_.clear();
  file_.commit();
}

}  // namespace crowdblend::io
