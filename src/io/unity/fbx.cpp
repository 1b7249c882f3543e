#include "src/io/unity/fbx.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <iterator>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "src/io/text/failure.hpp"
#include "src/io/text/line_reader.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::unity {
namespace {

/// What a file says about its rate, as text. Each is empty if the file does not have it.
struct RateSettings {
  // In GlobalSettings, which opens the file from FBX 7 on.
  std::string time_mode{};
  std::string custom_rate{};
  /// FBX 6 has FrameRate in Version5, which closes the file.
  std::string old_rate{};

  void set_property(std::string_view name, std::string_view value) {
    if (name == "TimeMode") time_mode = value;
    if (name == "CustomFrameRate") custom_rate = value;
  }
};

/// Gathers takes from a file's records, in their order. FBX 7 has each both as a Take and as an AnimationStack.
class TakeSpans {
 public:
  void start_take(std::string_view name) { current_ = &spans_[std::string(name)]; }

  /// `first` and `last` are the first and last values of a record named `key`.
  void add_record(std::string_view key, std::string_view first, std::string_view last) {
    if (key == "TCDefinition") ticks_per_second_ = first == "127" ? usual_ticks : newer_ticks;
    if (current_ == nullptr) return;
    if (key == "LocalTime") *current_ = {parse_number<double>(first), parse_number<double>(last)};
    if (key == "P" && first == "LocalStart") current_->start = parse_number<double>(last);
    if (key == "P" && first == "LocalStop") current_->stop = parse_number<double>(last);
  }

  Takes takes() const {
    Takes takes;
    for (const auto& [name, span] : spans_) {
      const double seconds = span.start && span.stop ? (*span.stop - *span.start) / ticks_per_second_ : -1;
      if (seconds >= 0 && seconds <= 1e6) takes[name] = static_cast<float>(seconds);
    }
    return takes;
  }

 private:
  // In a second. A file chooses the newer unit in its header.
  static constexpr double usual_ticks = 46'186'158'000;
  static constexpr double newer_ticks = 141'120'000;

  struct Span {
    std::optional<double> start = 0;
    std::optional<double> stop{};
  };

  std::map<std::string, Span> spans_;
  Span* current_ = nullptr;
  double ticks_per_second_ = usual_ticks;
};

[[noreturn]] void refuse_model(const std::string& cause) { throw Failure(ErrorCode::bad_data, cause); }
[[noreturn]] void refuse_damaged() { refuse_model("is damaged or cut short"); }

double stated_rate(const std::string& text) {
  const double rate = parse_number<double>(text).value_or(0);
  if (rate >= 1e-3 && rate <= 1e6) return rate;
  refuse_model("states a frame rate that is not from 0.001 to 1,000,000");
}

double rate_of(const RateSettings& settings) {
  // By TimeMode. 0 leaves the rate to the program that opens the file, and 14 to CustomFrameRate.
  constexpr double rates[] = {0,  120, 100,  60,     50, 48, 30, 30,    29.97, 29.97,
                              25, 24,  1000, 23.976, 0,  96, 72, 59.94, 119.88};
  if (!settings.old_rate.empty()) return stated_rate(settings.old_rate);
  if (settings.time_mode.empty()) refuse_model("states no frame rate");
  if (settings.time_mode == "0") refuse_model("states no frame rate (its TimeMode is 0)");
  if (settings.time_mode == "14") return stated_rate(settings.custom_rate);
  for (std::size_t mode = 0; mode < std::size(rates); ++mode) {
    if (settings.time_mode == std::to_string(mode)) return rates[mode];
  }
  refuse_model("has a TimeMode that is unknown");
}

/// Fewer than `count` at the end of the file.
std::string bytes_at(std::istream& model, std::uint64_t start, std::uint64_t count) {
  std::string bytes(static_cast<std::size_t>(count), '\0');
  model.clear();
  model.seekg(static_cast<std::streamoff>(start));
  model.read(bytes.data(), std::ssize(bytes));
  if (model.bad()) refuse_model("cannot be read");
  bytes.resize(static_cast<std::size_t>(model.gcount()));
  return bytes;
}

std::string_view take_bytes(std::string_view& bytes, std::uint64_t count) {
  if (count > bytes.size()) refuse_damaged();
  const std::string_view taken = bytes.substr(0, static_cast<std::size_t>(count));
  bytes.remove_prefix(taken.size());
  return taken;
}

/// One value of a record, as a text file would have it. Nothing for a type that no rate or take has.
std::optional<std::string> take_value(std::string_view& bytes) {
  const char type = take_bytes(bytes, 1)[0];
  if (type != 'S' && type != 'I' && type != 'F' && type != 'L' && type != 'D') return std::nullopt;
  const std::uint64_t bits = take_little_endian(bytes, type == 'L' || type == 'D' ? 8 : 4);
  if (type == 'S') return std::string(take_bytes(bytes, bits));
  if (type == 'F') return fmt::format("{}", std::bit_cast<float>(static_cast<std::uint32_t>(bits)));
  return type == 'D' ? fmt::format("{}", std::bit_cast<double>(bits)) : std::to_string(static_cast<std::int64_t>(bits));
}

/// A binary file is a tree of records. Each says where it ends, so meshes and curves are stepped over unread.
class BinaryFbx {
 public:
  BinaryFbx(std::istream& model, std::uint64_t size) : model_(model), file_{.children = first_record, .end = size} {
    const std::string bytes = bytes_at(model, first_record - 4, 4);
    std::string_view version = bytes;
    width_ = take_little_endian(version, 4) >= 7500 ? 8 : 4;
  }

  RateSettings settings() {
    RateSettings found;
    for (auto record = record_at(file_.children, file_); record; record = record_at(record->end, file_)) {
      if (record->name == "GlobalSettings") {
        for (const Record& entry : children(child(record, "Properties70"))) {
          const std::vector<std::string> property = values(entry);
          if (!property.empty()) found.set_property(property.front(), property.back());
        }
        break;
      }
      if (record->name != "Version5") continue;
      const std::vector<std::string> rate = values(child(child(record, "Settings"), "FrameRate"));
      if (!rate.empty()) found.old_rate = rate[0];
      break;
    }
    return found;
  }

  Takes takes() {
    TakeSpans spans;
    add_children(child(child(file_, "FBXHeaderExtension"), "OtherFlags"), spans);
    for (const Record& take : children(child(file_, "Takes"))) {
      const std::vector<std::string> name = values(take);
      if (take.name != "Take" || name.empty()) continue;
      spans.start_take(name[0]);
      add_children(take, spans);
    }
    if (Takes takes = spans.takes(); !takes.empty()) return takes;
    for (const Record& object : children(child(file_, "Objects"))) {
      if (object.name != "AnimationStack") continue;
      const std::vector<std::string> id_and_name = values(object);
      if (id_and_name.size() < 2) continue;
      spans.start_take(id_and_name[1].substr(0, id_and_name[1].find('\0')));  // Its class follows a zero byte.
      add_children(child(object, "Properties70"), spans);
    }
    return spans.takes();
  }

 private:
  static constexpr std::uint64_t first_record = 27;

  struct Record {
    std::string name{};
    // Where its parts start in the file, and where it ends.
    std::uint64_t values = 0;
    std::uint64_t children = 0;
    std::uint64_t end = 0;
  };

  /// Nothing at the end of the parent's list.
  std::optional<Record> record_at(std::uint64_t start, const Record& parent) {
    if (start == parent.end) return std::nullopt;
    if (++records_ > max_fbx_records)
      refuse_model(fmt::format("has no frame rate within the limit of {} records", max_fbx_records));
    const std::string bytes = bytes_at(model_, start, 3 * width_ + 256);
    std::string_view rest = bytes;
    Record record{.end = take_little_endian(rest, width_)};
    if (record.end == 0) return std::nullopt;
    take_bytes(rest, width_);  // The number of values.
    const std::uint64_t value_bytes = take_little_endian(rest, width_);
    const std::uint64_t name_bytes = take_little_endian(rest, 1);
    record.name = take_bytes(rest, name_bytes);
    record.values = start + (bytes.size() - rest.size());
    if (record.end > parent.end || record.end < record.values || value_bytes > record.end - record.values)
      refuse_damaged();
    record.children = record.values + value_bytes;
    return record;
  }

  std::optional<Record> child(const std::optional<Record>& parent, std::string_view name) {
    if (!parent) return std::nullopt;
    std::optional<Record> record = record_at(parent->children, *parent);
    while (record && record->name != name) record = record_at(record->end, *parent);
    return record;
  }

  /// Empty for a record that cannot be a setting or a take, by its size or its types.
  std::vector<std::string> values(const std::optional<Record>& record) {
    constexpr std::uint64_t most_bytes = 1024;
    if (!record || record->children - record->values > most_bytes) return {};
    const std::string bytes = bytes_at(model_, record->values, record->children - record->values);
    std::vector<std::string> found;
    for (std::string_view rest = bytes; !rest.empty();) {
      const std::optional<std::string> value = take_value(rest);
      if (!value) return {};
      found.push_back(*value);
    }
    return found;
  }

  std::vector<Record> children(const std::optional<Record>& parent) {
    std::vector<Record> found;
    if (!parent) return found;
    for (auto record = record_at(parent->children, *parent); record; record = record_at(record->end, *parent))
      found.push_back(*record);
    return found;
  }

  void add_children(const std::optional<Record>& parent, TakeSpans& spans) {
    for (const Record& record : children(parent)) {
      const std::vector<std::string> found = values(record);
      if (!found.empty()) spans.add_record(record.name, found.front(), found.back());
    }
  }

  std::istream& model_;
  Record file_;
  std::size_t width_ = 4;  // Bytes in a record's offsets and counts.
  std::size_t records_ = 0;
};

/// A line of a text file: `key: first, ..., last`, without the quotes around the values.
struct FbxLine {
  std::string_view key{};
  std::string_view first{};
  std::string_view last{};
};

FbxLine split_fbx_line(std::string_view line) {
  const auto unquoted = [](std::string_view value) {
    value = trim(value);
    return value.size() >= 2 && value.front() == '"' && value.back() == '"' ? value.substr(1, value.size() - 2) : value;
  };
  line = line.substr(0, line.find(';'));
  const std::size_t colon = line.find(':');
  if (colon == std::string_view::npos) return {trim(line)};
  const std::string_view values = line.substr(colon + 1);
  // A property's value follows its name, two types and flags. So a decimal comma spoils it, and is not read past.
  std::string_view last = values;
  for (int field = 0; field < 4; ++field) last.remove_prefix(last.find(',') + 1);
  return {trim(line.substr(0, colon)), unquoted(values.substr(0, values.find(','))), unquoted(last)};
}

/// The settings in the block named `block`. Nothing if the text ends, or its objects start, before that is closed.
std::optional<RateSettings> read_fbx_block(std::string_view text, std::string_view block) {
  LineReader lines = LineReader::from_memory(text, "", text.size() * 3);
  std::optional<RateSettings> found;
  try {
    while (const auto next = lines.next()) {
      const FbxLine line = split_fbx_line(*next);
      if (line.key == "Objects") break;
      if (line.key == block) found.emplace();
      if (!found) continue;
      if (line.key == "}") return found;
      if (line.key == "P" || line.key == "Property") found->set_property(line.first, line.last);
      if (line.key == "FrameRate") found->old_rate = line.last;
    }
  } catch (const Failure&) {
    refuse_model("is neither binary nor text FBX");
  }
  return std::nullopt;
}

/// From the last `word` on. Empty if there is none.
std::string_view from_last(std::string_view text, std::string_view word) {
  return text.substr(std::min(text.rfind(word), text.size()));
}

RateSettings text_settings(std::istream& model, std::uint64_t size) {
  const std::uint64_t count = std::min<std::uint64_t>(size, max_fbx_text_bytes);
  const std::string head = bytes_at(model, 0, count);
  auto found = read_fbx_block(head, "GlobalSettings");
  if (!found) found = read_fbx_block(from_last(bytes_at(model, size - count, count), "Version5:"), "Settings");
  // Some writers of FBX 6 leave Version5 out. Their GlobalSettings are among the objects.
  if (!found) found = read_fbx_block(from_last(head, "GlobalSettings:"), "GlobalSettings");
  if (!found) refuse_model(fmt::format("states no frame rate in its first or last {} MiB", max_fbx_text_bytes >> 20));
  return *found;
}

/// Takes may be anywhere, so this goes through the whole file. It keeps only the start of each line, and none of a last
/// line that has no end, since its number may be cut short.
Takes text_takes(std::istream& model) {
  TakeSpans spans;
  model.clear();
  model.seekg(0);
  for (char start[1024]; model.get(start, sizeof start), !model.bad() && !model.eof();) {
    model.clear();  // An empty line counts as a failure.
    model.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
    const FbxLine line = split_fbx_line(start);
    spans.add_record(line.key, line.first, line.last);
    if (line.key != "Take" && line.key != "AnimationStack") continue;
    std::string_view name = start;
    name.remove_prefix(name.find('"') + 1);
    if (name.starts_with("AnimStack::")) name.remove_prefix(name.find("::") + 2);
    spans.start_take(name.substr(0, name.find('"')));
  }
  return spans.takes();
}

std::uint64_t size_of(std::istream& model) {
  const std::streamoff end = model.seekg(0, std::ios::end).tellg();
  if (end < 0) refuse_model("cannot be read");
  return static_cast<std::uint64_t>(end);
}

bool is_binary_fbx(std::istream& model) {
  const std::string start = bytes_at(model, 0, 32);
  if (is_lfs_pointer(start)) refuse_model("is a Git LFS pointer (run git lfs pull)");
  return start.starts_with("Kaydara FBX Binary");
}

}  // namespace

std::uint64_t take_little_endian(std::string_view& bytes, std::size_t width) {
  std::uint64_t value = 0;
  int shift = 0;
  for (const unsigned char byte : take_bytes(bytes, width)) {
    value |= std::uint64_t{byte} << shift;
    shift += 8;
  }
  return value;
}

double read_fbx_frame_rate(std::istream& model) {
  const std::uint64_t size = size_of(model);
  return rate_of(is_binary_fbx(model) ? BinaryFbx(model, size).settings() : text_settings(model, size));
}

Takes read_fbx_takes(std::istream& model) {
  const std::uint64_t size = size_of(model);
  return is_binary_fbx(model) ? BinaryFbx(model, size).takes() : text_takes(model);
}

}  // namespace crowdblend::io::unity
