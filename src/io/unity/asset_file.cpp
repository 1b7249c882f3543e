#include "src/io/unity/asset_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <iterator>
#include <utility>

#include "src/io/collector.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::unity {
namespace {

constexpr std::string_view header_start = "--- !u!";
constexpr std::string_view remedy =
    "in Unity, set Project Settings > Editor > Asset Serialization to Force Text, and save it again";

/// Takes a whole number off the front of `text`.
std::optional<std::int64_t> take_integer(std::string_view& text) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  text.remove_prefix(end - text.data());
  return error == std::errc() ? std::optional(value) : std::nullopt;
}

bool is_kept(std::int64_t number, Grouping grouping) {
  const auto is = [&](Class kind) { return static_cast<int>(kind) == number; };
  if (is(Class::state_transition) || is(Class::transition)) return grouping == Grouping::states;
  constexpr Class kept[] = {Class::clip, Class::controller, Class::tree,  Class::overrider,
                            Class::mask, Class::old_mask,   Class::state, Class::machine};
  return std::ranges::any_of(kept, is);
}

/// Whether a line of a clip is one of its own fields that are read, or one in its map of settings.
bool is_clip_setting(std::string_view line) {
  constexpr std::string_view starts[] = {
      "  m_AnimationType:", "  m_Events:",     "  m_Legacy:",   "  m_WrapMode:",    "    m_CycleOffset:",
      "    m_LoopBlend:",   "    m_LoopTime:", "    m_Mirror:", "    m_StartTime:", "    m_StopTime:"};
  // Nearly every line is a curve's, and fails this first test.
  if (line.size() < 5 || (line[2] != 'm' && line[4] != 'm')) return false;
  return std::ranges::any_of(starts, [&](std::string_view start) { return line.starts_with(start); });
}

/// The first line that is not blank, a comment or a directive. It must be an object's header.
std::string_view first_header(LineReader& lines) {
  std::optional<std::string_view> line;
  try {
    do {
      line = lines.next();
    } while (line && (trim(*line).empty() || line->starts_with('%') || line->starts_with('#')));
  } catch (const Failure& failure) {
    if (failure.error().code == ErrorCode::io_failure) throw;
    throw Failure(ErrorCode::bad_data, fmt::format("{}: this is a binary file; {}", lines.name(), remedy));
  }
  if (!line) throw Failure(ErrorCode::bad_data, lines.name() + ": the file has no Unity objects");
  if (line->starts_with(header_start)) return *line;
  if (is_lfs_pointer(*line)) lines.fail(1, "this is a Git LFS pointer; run git lfs pull");
  lines.fail(lines.line_number(), fmt::format("this is not a Unity text asset. If it is binary: {}", remedy));
}

}  // namespace

const Yaml& Object::fields() const {
  const auto parse = [&] {
    Yaml root = parse_yaml(text_, file_.name(), line_ + 1);
    if (root.items.size() == 1) std::ranges::copy(clip_settings_, std::back_inserter(root.items[0].items));
    return root;
  };
  if (!parsed_) parsed_ = as_result(parse);
  if (!*parsed_) throw Failure(parsed_->error().code, parsed_->error().message);
  const Yaml& root = **parsed_;
  if (root.items.size() != 1 || root.items[0].items.empty()) fail("the object is not one class name with its fields");
  return root.items[0];
}

void Object::fail(std::string_view cause) const { file_.fail(line_, cause); }

void Object::append_line(std::string_view line, std::size_t number) {
  if (kind_ != Class::clip || text_.empty()) {
    text_.append(line).append("\n");
    return;
  }
  // A clip's curves can take many megabytes, and only its name and settings are wanted.
  in_name_ = line.starts_with("  m_Name:") || (in_name_ && line.starts_with("    "));
  if (in_name_) {
    text_.append(line).append("\n");
  } else if (is_clip_setting(line)) {
    const std::size_t colon = line.find(':');
    Yaml setting{.key = std::string(trim(line.substr(0, colon))),
                 .text = std::string(trim(line.substr(colon + 1))),
                 .line = number};
    if (std::ranges::count(clip_settings_, setting.key, &Yaml::key) == 0) clip_settings_.push_back(std::move(setting));
  }
}

AssetFile::AssetFile(LineReader lines, Grouping grouping) : name_(lines.name()), grouping_(grouping) {
  Object* object = nullptr;
  std::size_t bytes = 0;
  for (std::optional line = first_header(lines); line; line = lines.next()) {
    bytes += line->size() + 1;
    if (bytes > max_engine_file_bytes) {
      lines.fail(lines.line_number(),
                 fmt::format("the file is larger than the limit of {} bytes", max_engine_file_bytes),
                 ErrorCode::limit_exceeded);
    }
    if (line->starts_with("<<<<<<<")) fail(lines.line_number(), "a merge conflict; resolve it first");
    if (line->starts_with("---")) {
      object = start_object(*line, lines.line_number());
    } else if (object != nullptr) {
      lines.refuse_doubtful_code_page();
      object->append_line(*line, lines.line_number());
    }
  }
}

Object* AssetFile::start_object(std::string_view header, std::size_t line) {
  std::string_view rest = header.starts_with(header_start) ? header.substr(header_start.size()) : "";
  const auto number = take_integer(rest);
  rest = trim(rest).starts_with('&') ? trim(rest).substr(1) : "";
  const auto id = take_integer(rest);
  rest = trim(rest);
  if (!number || !id || !(rest.empty() || rest == "stripped")) {
    fail(line, fmt::format("expected \"--- !u!CLASS &ID\", not {}", excerpt(header)));
  }
  if (!is_kept(*number, grouping_)) return nullptr;
  const auto [place, is_new] = objects_.try_emplace(*id, *this, static_cast<Class>(*number), line, !rest.empty());
  if (!is_new) fail(line, fmt::format("a second object has the id {}", *id));
  order_.push_back(&place->second);
  return &place->second;
}

const Object* AssetFile::find(std::int64_t id) const {
  const auto found = objects_.find(id);
  return found == objects_.end() ? nullptr : &found->second;
}

std::vector<const Object*> AssetFile::all(Class kind) const {
  std::vector<const Object*> found = order_;
  std::erase_if(found, [&](const Object* object) { return object->kind() != kind || object->stripped(); });
  return found;
}

Reference AssetFile::reference(const Yaml& field) const {
  if (field && !field["fileID"]) fail(field.line, fmt::format("expected {{fileID: ...}} for {}", excerpt(field.key)));
  return {integer(field["fileID"], 0), fold_name(field["guid"].text)};
}

std::int64_t AssetFile::integer(const Yaml& field, std::int64_t absent) const {
  if (!field) return absent;
  std::string_view text = field.text;
  if (const auto value = take_integer(text); value && text.empty()) return *value;
  fail(field.line, fmt::format("expected a whole number for {}, not {}", excerpt(field.key), excerpt(field.text)));
}

void AssetFile::fail(std::size_t line, std::string_view cause) const { throw failure_at(name_, line, cause); }

}  // namespace crowdblend::io::unity
