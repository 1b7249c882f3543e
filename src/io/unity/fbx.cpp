#include "src/io/unity/fbx.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <iterator>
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

std::uint64_t take_little_endian(std::string_view& bytes, std::size_t width) {
  std::uint64_t value = 0;
  int shift = 0;
  for (const unsigned char byte : take_bytes(bytes, width)) {
    value |= std::uint64_t{byte} << shift;
    shift += 8;
  }
  return value;
}

/// One value of a record, as a text file would have it. Nothing for a type that no setting of a rate has.
std::optional<std::string> take_value(std::string_view& bytes) {
  const char type = take_bytes(bytes, 1)[0];
  if (type != 'S' && type != 'I' && type != 'F' && type != 'L' && type != 'D') return std::nullopt;
  const std::uint64_t bits = take_little_endian(bytes, type == 'L' || type == 'D' ? 8 : 4);
  if (type == 'S') return std::string(take_bytes(bytes, bits));
  if (type == 'F') return fmt::format("{}", std::bit_cast<float>(static_cast<std::uint32_t>(bits)));
  return type == 'D' ? fmt::format("{}", std::bit_cast<double>(bits)) : std::to_string(bits);
}

/// A binary file is a tree of records. Each says where it ends, so meshes and curves are stepped over unread.
class BinaryFbx {
 public:
  static constexpr std::string_view mark = "Kaydara FBX Binary";

  BinaryFbx(std::istream& model, std::uint64_t size) : model_(model), file_{.children = first_record, .end = size} {
    const std::string bytes = bytes_at(model, first_record - 4, 4);
    std::string_view version = bytes;
    width_ = take_little_endian(version, 4) >= 7500 ? 8 : 4;
  }

  RateSettings settings() {
    RateSettings found;
    for (auto record = first_in(file_); record; record = after(*record, file_)) {
      if (record->name == "GlobalSettings") {
        read_properties(child(record, "Properties70"), found);
        break;
      }
      if (record->name != "Version5") continue;
      const std::vector<std::string> rate = values(child(child(record, "Settings"), "FrameRate"));
      if (!rate.empty()) found.old_rate = rate[0];
      break;
    }
    return found;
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

  std::optional<Record> first_in(const Record& parent) { return record_at(parent.children, parent); }
  std::optional<Record> after(const Record& record, const Record& parent) { return record_at(record.end, parent); }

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
    std::optional<Record> record = first_in(*parent);
    while (record && record->name != name) record = after(*record, *parent);
    return record;
  }

  /// Empty for a record that cannot be a setting of the rate, by its size or its types.
  std::vector<std::string> values(const std::optional<Record>& record) {
    constexpr std::uint64_t most_bytes = 256;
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

  void read_properties(const std::optional<Record>& list, RateSettings& found) {
    if (!list) return;
    for (auto record = first_in(*list); record; record = after(*record, *list)) {
      const std::vector<std::string> property = values(record);
      if (!property.empty()) found.set_property(property.front(), property.back());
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

}  // namespace

double read_fbx_frame_rate(std::istream& model) {
  const std::streamoff end = model.seekg(0, std::ios::end).tellg();
  if (end < 0) refuse_model("cannot be read");
  const auto size = static_cast<std::uint64_t>(end);
  const std::string start = bytes_at(model, 0, 32);
  if (is_lfs_pointer(start)) refuse_model("is a Git LFS pointer (run git lfs pull)");
  return rate_of(start.starts_with(BinaryFbx::mark) ? BinaryFbx(model, size).settings() : text_settings(model, size));
}

}  // namespace crowdblend::io::unity
