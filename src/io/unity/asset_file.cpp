#include "src/io/unity/asset_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "src/io/collector.hpp"
#include "src/io/text.hpp"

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

bool is_kept(std::int64_t number) {
  constexpr Class kept[] = {Class::clip, Class::controller, Class::tree, Class::state, Class::machine};
  return std::ranges::any_of(kept, [&](Class kind) { return static_cast<int>(kind) == number; });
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
  if (line->starts_with("version https://git-lfs")) lines.fail(1, "this is a Git LFS pointer; run git lfs pull");
  lines.fail(lines.line_number(), fmt::format("this is not a Unity text asset. If it is binary: {}", remedy));
}

}  // namespace

const Yaml& Object::fields() const {
  if (!parsed_) parsed_ = as_result([&] { return parse_yaml(text_, file_.name(), line_ + 1); });
  if (!*parsed_) throw Failure(parsed_->error().code, parsed_->error().message);
  const Yaml& root = **parsed_;
  if (root.items.size() != 1 || root.items[0].items.empty()) fail("the object is not one class name with its fields");
  return root.items[0];
}

void Object::fail(std::string_view cause) const { file_.fail(line_, cause); }

void Object::append_line(std::string_view line) {
  if (kind_ != Class::clip || text_.empty()) {
    text_.append(line).append("\n");
    return;
  }
  // A clip's curves can take many megabytes, and only its name and length are wanted.
  in_name_ = line.starts_with("  m_Name:") || (in_name_ && line.starts_with("    "));
  if (in_name_) {
    text_.append(line).append("\n");
  } else if (line.starts_with("    m_StartTime:") || line.starts_with("    m_StopTime:")) {
    text_.append(line.substr(2)).append("\n");
  }
}

AssetFile::AssetFile(LineReader lines) : name_(lines.name()) {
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
      object->append_line(*line);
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
  if (!is_kept(*number)) return nullptr;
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

float AssetFile::number(const Yaml& field, float absent) const {
  if (!field) return absent;
  if (const auto value = parse_number<float>(field.text)) return *value;
  fail(field.line, fmt::format("expected a number for {}, not {}", excerpt(field.key), excerpt(field.text)));
}

std::int64_t AssetFile::integer(const Yaml& field, std::int64_t absent) const {
  if (!field) return absent;
  std::string_view text = field.text;
  if (const auto value = take_integer(text); value && text.empty()) return *value;
  fail(field.line, fmt::format("expected a whole number for {}, not {}", excerpt(field.key), excerpt(field.text)));
}

void AssetFile::fail(std::size_t line, std::string_view cause) const { throw failure_at(name_, line, cause); }

}  // namespace crowdblend::io::unity
