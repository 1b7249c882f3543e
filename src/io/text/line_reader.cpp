#include "src/io/text/line_reader.hpp"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "src/io/text/inline_fmt.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t chunk_bytes = 1 << 16;
constexpr std::string_view utf8_mark = "\uFEFF";
/// Bytes 0x80 to 0x9F of Windows-1252; the others are their own code points.
constexpr std::u16string_view windows_1252 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
static_assert(windows_1252.size() == 32);

struct BinaryFormat {
  std::string_view mark;
  std::string_view name;
  std::string_view remedy;
};

/// Files that are often taken for text, by their first bytes.
constexpr BinaryFormat binary_formats[] = {
    {"\x1F\x8B", "compressed with gzip", "unpack it with gunzip, or pipe it in through zcat"},
    {"\xFD\x37zXZ", "compressed with xz", "unpack it with unxz"},
    {"\x28\xB5\x2F\xFD", "compressed with zstd", "unpack it with unzstd"},
    {"\x04\x22\x4D\x18", "compressed with lz4", "unpack it with unlz4"},
    {"BZh", "compressed with bzip2", "unpack it with bunzip2"},
    {"7z\xBC\xAF", "a compressed 7z archive", "unpack it"},
    {"Rar!\x1A\x07", "a compressed RAR archive", "unpack it"},
    {"PK\3\4", "a compressed zip archive, or a workbook such as .xlsx", "unpack it, or export the sheet as CSV"},
    {"\xD0\xCF\x11\xE0", "an .xls workbook", "export the sheet as CSV"},
    {"\x89HDF", "an HDF5 file", "export its table as CSV, such as with h5py and pandas"},
    {"PAR1\x15", "a Parquet file", "export it as CSV, such as with pandas"},
    {"\x93NUMPY", "a NumPy array", "write it as text with numpy.savetxt"}};

bool is_in_format(std::string_view bytes, const BinaryFormat& format) {
  // Text could start with bzip2's three letters, but not with the mark of its first block as well.
  return bytes.starts_with(format.mark) && (format.mark != "BZh" || bytes.find("1AY&SY") == 4);
}

[[noreturn]] void fail_to_read(const std::string& name) {
  throw Failure(ErrorCode::io_failure,
                fmt::format("{}: cannot read: {}", name, std::generic_category().message(errno)));
}

/// Western text seldom has four bytes above ASCII in a row, or two of the signs from 0xA1 to 0xBF. Others do.
bool suggests_other_code_page(std::string_view line) {
  int run = 0;
  int signs = 0;
  for (const unsigned char byte : line) {
    run = byte >= 0x80 ? run + 1 : 0;
    signs = byte > 0xA0 && byte < 0xC0 ? signs + 1 : 0;
    if (run == 4 || signs == 2) return true;
  }
  return false;
}

/// Whether a line that is not valid UTF-8 is that but for stray bytes, as after an edit in another program.
/// Windows-1252 has the odd valid pair by chance, but hardly one that starts as UTF-8's accented letters and
/// punctuation do.
bool is_mostly_utf8(std::string_view line) {
  std::ptrdiff_t balance = 0;
  while (!line.empty()) {
    const std::size_t length = utf8_length(line);
    if (length > 1 && (line[0] == '\xC3' || line[0] == '\xE2')) return true;
    if (length != 1) balance += length == 0 ? -1 : 1;
    line.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return balance > 0;
}

void recode(std::string_view line, std::string& text) {
  const bool keeps_utf8 = is_mostly_utf8(line);
  text.clear();
  while (!line.empty()) {
    const std::size_t kept = keeps_utf8 ? utf8_length(line) : 0;
    const auto byte = static_cast<unsigned char>(line[0]);
    text += line.substr(0, kept);
    if (kept == 0) append_utf8(text, byte >= 0x80 && byte < 0xA0 ? windows_1252[byte - 0x80] : byte);
    line.remove_prefix(std::max<std::size_t>(kept, 1));
  }
}

}  // namespace

void LineReader::Closer::operator()(std::FILE* file) const {
  if (file != stdin) std::fclose(file);
}

LineReader LineReader::open(const std::filesystem::path& path, std::size_t line_limit) {
  LineReader reader(path == "-" ? "<stdin>" : to_utf8(path), line_limit);
  reader.file_.reset(path == "-" ? as_binary(stdin) : open_file(path, Access::read));
  if (!reader.file_) fail_to_read(reader.name_);
  return reader;
}

LineReader LineReader::from_memory(std::string_view bytes, std::string_view name, std::size_t line_limit) {
  LineReader reader(name, line_limit);
  reader.memory_ = bytes;
  return reader;
}

void LineReader::fail(std::size_t line, std::string_view cause, ErrorCode code) const {
  throw failure_at(name_, line, cause, code);
}

bool LineReader::read_bytes() {
  const std::size_t held = bytes_.size();
  if (!file_) {
    bytes_ += memory_.substr(0, chunk_bytes);
    memory_.remove_prefix(bytes_.size() - held);
  } else if (std::feof(file_.get()) == 0) {
    bytes_.resize(held + chunk_bytes);
    bytes_.resize(held + std::fread(bytes_.data() + held, 1, chunk_bytes, file_.get()));
    if (std::ferror(file_.get()) != 0) fail_to_read(name_);
  }
  return bytes_.size() > held;
}

bool LineReader::starts_with(std::string_view mark) {
  if (bytes_.empty()) read_bytes();
  return bytes_.starts_with(mark);
}

bool LineReader::is_regular_file() const {
  std::error_code error;
  return file_ && file_.get() != stdin && std::filesystem::is_regular_file(to_path(name_), error);
}

void LineReader::detect_encoding() {
  const auto starts = [&](std::string_view mark) { return bytes_.starts_with(mark); };
  for (const BinaryFormat& format : binary_formats) {
    if (is_in_format(bytes_, format)) fail(1, fmt::format("this is {}, not text; {}", format.name, format.remedy));
  }
  if (starts(sqlite_mark)) fail(1, fmt::format("this is {}", sqlite_refusal));
  if (starts("\xFF\xFE\0\0"sv) || starts("\0\0\xFE\xFF"sv)) fail(1, "UTF-32 is not read; save the file as UTF-8");
  // UTF-16 without a mark shows by the zero half of its first character.
  const bool one_zero = bytes_.size() >= 2 && (bytes_[0] == 0) != (bytes_[1] == 0);
  if (starts("\xFF\xFE") || (one_zero && bytes_[1] == 0)) {
    encoding_ = Encoding::utf16_little;
  } else if (starts("\xFE\xFF") || one_zero) {
    encoding_ = Encoding::utf16_big;
  } else {
    encoding_ = starts(utf8_mark) ? Encoding::utf8 : Encoding::unmarked;
  }
}

void LineReader::decode_utf16() {
  const std::size_t high = encoding_ == Encoding::utf16_big ? 0 : 1;
  const auto unit = [&](std::size_t at) -> char32_t {
    return static_cast<unsigned char>(bytes_[at + high]) << 8 | static_cast<unsigned char>(bytes_[at + 1 - high]);
  };
  std::size_t at = 0;
  for (; at + 2 <= bytes_.size(); at += 2) {
    char32_t code = unit(at);
    if ((code & 0xFC00) == 0xD800) {
      if (at + 4 > bytes_.size()) break;
      if ((unit(at + 2) & 0xFC00) == 0xDC00) {
        at += 2;
        code = join_surrogates(code, unit(at));
      }
    }
    append_utf8(text_, code);  // A lone surrogate becomes invalid UTF-8, which checked() refuses with its line.
  }
  bytes_.erase(0, at);
}

bool LineReader::refill() {
  text_.erase(0, start_);
  start_ = 0;
  const bool has_peeked = encoding_ == Encoding::undetected && !bytes_.empty();
  if (!has_peeked && !read_bytes()) {
    if (!bytes_.empty()) fail(line_number_ + 1, "the file ends in the middle of a UTF-16 character");
    return false;
  }
  if (encoding_ == Encoding::undetected) detect_encoding();
  if (encoding_ == Encoding::utf16_little || encoding_ == Encoding::utf16_big) {
    decode_utf16();
  } else {
    text_ += bytes_;
    bytes_.clear();
  }
  return true;
}

std::string_view LineReader::checked(std::string_view line) {
  ++line_number_;
  // Joined files have marks past the first line, and DOS tools end a file with Ctrl-Z.
  while (line.starts_with(utf8_mark)) line.remove_prefix(utf8_mark.size());
  if (line.ends_with('\x1A')) line.remove_suffix(1);
  if (line.find('\0') != std::string_view::npos) fail(line_number_, "a NUL byte: this is a binary file, not text");
  if (is_utf8(line)) return line;
  if (encoding_ != Encoding::unmarked) fail(line_number_, "the text is not valid in the encoding that it starts in");
  if (suggests_other_code_page(line)) foreign_line_ = line_number_;
  recoded_line_ = line_number_;
  recode(line, recoded_);
  return recoded_;
}

std::optional<std::string_view> LineReader::next() {
  if (after_cr_ && (start_ < text_.size() || refill()) && text_[start_] == '\n') ++start_;
  std::size_t length = 0;
  bool ended = false;
  do {
    const char* first = text_.data() + start_;
    const char* last = text_.data() + text_.size();
    const char* end = std::find_if(first + length, last, [](char byte) { return byte == '\n' || byte == '\r'; });
    length = end - first;
    ended = end != last;
    if (length > line_limit_) {
      fail(line_number_ + 1, fmt::format("the line is longer than the limit of {} bytes", line_limit_),
           ErrorCode::limit_exceeded);
    }
  } while (!ended && refill());
  after_cr_ = ended && text_[start_ + length] == '\r';
  if (!ended && length == 0) return std::nullopt;
  const std::string_view line(text_.data() + start_, length);
  start_ += length + (ended ? 1 : 0);
  return checked(line);
}

void LineReader::refuse_doubtful_code_page() const {
  if (has_doubtful_code_page()) fail(line_number_, "cannot tell which code page this is; save the file as UTF-8");
}

std::string LineReader::rest(std::size_t limit) {
  std::string text;
  for (bool first = true; const auto line = next(); first = false) {
    refuse_doubtful_code_page();
    text.append(first ? "" : "\n").append(*line);
    if (text.size() > limit) {
      fail(line_number_, fmt::format("the file is larger than the limit of {} bytes", limit),
           ErrorCode::limit_exceeded);
    }
  }
  return text;
}

}  // namespace crowdblend::io
