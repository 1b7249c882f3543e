// The one place where bytes become text: every reader takes its lines from here.
#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "src/io/text/failure.hpp"

namespace crowdblend::io {

inline constexpr std::size_t max_line_bytes = std::size_t{1} << 20;
/// The first bytes of an SQLite database.
inline constexpr std::string_view sqlite_mark{"SQLite format 3\0", 16};
/// The end of the message that refuses one as text.
inline constexpr std::string_view sqlite_refusal = "an SQLite database, not text; export its table as CSV";

/// Streams UTF-8 lines out of UTF-8, UTF-16 or Windows-1252, ended by LF, CRLF or CR. It never seeks, so pipes work.
/// Throws Failure for unreadable or binary files and for lines over the limit.
class LineReader {
 public:
  /// "-" is standard input.
  static LineReader open(const std::filesystem::path& path, std::size_t line_limit = max_line_bytes);
  /// Borrows `bytes`.
  static LineReader from_memory(std::string_view bytes, std::string_view name, std::size_t line_limit = max_line_bytes);

  /// Whether these are the file's first bytes. Ask before the first line; it takes nothing from the lines.
  bool starts_with(std::string_view mark);
  /// Whether name() can be opened again for the same bytes, unlike a pipe or memory.
  bool is_regular_file() const;

  /// The next line without its ending, valid until the next call; nothing at the end of the file.
  std::optional<std::string_view> next();
  /// Whether the line last returned was not UTF-8, and so was taken for Windows-1252.
  bool was_recoded() const { return recoded_line_ != 0 && recoded_line_ == line_number_; }
  /// Whether it seems to be in another code page than that. next() lets such a line pass, since a table may have it in
  /// a column that is not read.
  bool has_doubtful_code_page() const { return foreign_line_ == line_number_; }
  /// Throws if it does.
  void refuse_doubtful_code_page() const;
  /// All remaining lines, joined by LF. Throws if that passes `limit` bytes, or for a doubtful code page.
  std::string rest(std::size_t limit);

  /// What messages call the file.
  const std::string& name() const { return name_; }
  /// Of the line last returned, from 1.
  std::size_t line_number() const { return line_number_; }
  /// Throws "name:line: cause".
  [[noreturn]] void fail(std::size_t line, std::string_view cause, ErrorCode code = ErrorCode::bad_data) const;

 private:
  /// `unmarked` is UTF-8 in each line where that is valid, and Windows-1252 elsewhere.
  enum class Encoding { undetected, unmarked, utf8, utf16_little, utf16_big };
  struct Closer {
    void operator()(std::FILE* file) const;
  };

  LineReader(std::string_view name, std::size_t line_limit) : name_(name), line_limit_(line_limit) {}

  bool read_bytes();
  void detect_encoding();
  void decode_utf16();
  bool refill();
  std::string_view checked(std::string_view line);

  std::string name_;
  std::size_t line_limit_;
  std::unique_ptr<std::FILE, Closer> file_;
  std::string_view memory_;
  Encoding encoding_ = Encoding::undetected;
  std::string bytes_;  // Read but not decoded.
  std::string text_;   // Decoded; lines before start_ have been returned.
  std::size_t start_ = 0;
  bool after_cr_ = false;
  std::string recoded_;
  std::size_t line_number_ = 0;
  std::size_t recoded_line_ = 0;  // The latest line that was not UTF-8.
  std::size_t foreign_line_ = 0;  // The latest line that seemed to be in another code page.
};

}  // namespace crowdblend::io
