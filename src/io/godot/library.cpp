#include "src/io/godot/library.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "src/io/collector.hpp"
#include "src/io/gltf/container.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::godot {
namespace {

using gltf_reader::KeyTimes;

std::string ascii_lower(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

/// What versions of Godot do with the characters that the name of an animation may not have.
enum class Naming {
  /// Godot 4 puts _ for each.
  replaces,
  /// Its early versions, and Godot 3 from 3.3 on.
  drops,
  /// Godot 3.2 keeps only ASCII letters and digits, spaces, hyphens and underscores.
  keeps_plain
};

std::string valid_name(std::string_view name, Naming naming) {
  std::string valid;
  for (const char c : name) {
    const bool is_plain =
        (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == ' ' || c == '-' || c == '_';
    if (naming == Naming::keeps_plain ? is_plain : std::string_view(".:@/\"%,[").find(c) == name.npos) {
      valid += c;
    } else if (naming == Naming::replaces) {
      valid += '_';
    }
  }
  return valid.empty() ? "Animation" : valid;
}

bool is_named_as_loop(const std::string& name) {
  return name.starts_with("loop") || name.ends_with("loop") || name.starts_with("cycle") || name.ends_with("cycle");
}

/// "walk" for "walk-loop", "walk_Cycle" or "walk$loop", and "walk_001" for "walk-loop_001". Nothing without such a
/// hint.
std::optional<std::string> without_loop_hint(std::string name) {
  const std::string stem = ascii_lower(name.substr(0, name.find_last_not_of("0123456789_ ") + 1));
  for (const std::string hint : {"loop_mode", "loop", "cycle"}) {
    const bool at_end = stem.ends_with('-' + hint) || stem.ends_with('_' + hint);
    const std::size_t start = at_end ? stem.size() - hint.size() - 1 : stem.find('$' + hint);
    if (start != stem.npos) return name.erase(start, hint.size() + 1);
  }
  return std::nullopt;
}

/// Adds each clip under its valid name and, where that is free, under the name without its hint. Versions of Godot and
/// its import settings differ in which of the two they keep, and a scene uses only that one.
void add_clips(std::span<const KeyTimes> clips, Naming naming, bool trims, bool is_godot_3, ModelLibrary& library) {
  std::map<std::string, std::size_t> uses;
  std::vector<std::pair<std::string, Animation>> hinted;
  for (const KeyTimes& clip : clips) {
    std::string name = valid_name(clip.name, naming);
    if (const std::size_t use = ++uses[name]; use > 1) name += std::to_string(use);
    const float length = clip.last - (trims ? clip.first : 0);
    const bool loops = is_named_as_loop(is_godot_3 ? clip.name : ascii_lower(clip.name));
    library.animations.try_emplace(name, Animation{length, loops ? Loop::repeat : Loop::once});
    if (const auto plain = without_loop_hint(name)) hinted.emplace_back(*plain, Animation{length, Loop::repeat});
  }
  library.animations.insert(hinted.begin(), hinted.end());
}

/// The members of a dictionary, to be read as properties. A null one is left out.
Section as_section(const Value* dictionary) {
  Section section;
  if (dictionary == nullptr) return section;
  for (auto& [key, value] : dictionary->entries()) {
    if (value.text != "null") section.properties.insert_or_assign(std::move(key), value);
  }
  return section;
}

/// The animations that the settings cut out of another by frames. Their keys are `prefix`, a number from 1, and more.
void add_slices(const Section& settings, std::string_view prefix, float amount, float fps, ModelLibrary& library) {
  // A slice has a name, so there are no more of them than settings.
  for (std::size_t i = 1; i <= settings.properties.size() && static_cast<float>(i) <= amount; ++i) {
    const auto key = [&](std::string_view field) { return fmt::format("{}{}/{}", prefix, i, field); };
    const float frames = settings.number(key("end_frame"), 0) - settings.number(key("start_frame"), 0);
    const Value* mode = settings.find(key("loop_mode"));
    const Loop loop = loop_of(mode != nullptr ? mode : settings.find(key("loops")));
    if (frames > 0 && fps > 0) library.animations[settings.string(key("name"), "")] = {frames / fps, loop};
  }
}

void apply_settings(const Section& params, ModelLibrary& library) {
  const float fps = params.number("animation/fps", 30);
  add_slices(params, "animation/clip_", params.number("animation/clips/amount", 0), fps, library);
  bool keeps_edits = params.boolean("animation/keep_custom_tracks", false);
  const Section subresources = as_section(params.find("_subresources"));
  const Section animations = as_section(subresources.find("animations"));
  for (const auto& [name, value] : animations.properties) {
    const auto found = library.animations.find(name);
    if (found == library.animations.end()) continue;
    // Once an animation has settings, their loop mode wins over its name, even where it is left out.
    const Section settings = as_section(&value);
    found->second.loop = loop_of(settings.find("settings/loop_mode"));
    add_slices(settings, "slice_", settings.number("slices/amount", 0), fps, library);
    const Value* keeps = settings.find("save_to_file/keep_custom_tracks");  // Some versions write "" for false.
    if (keeps != nullptr && keeps->text == "true" && settings.boolean("save_to_file/enabled", false))
      keeps_edits = true;
  }
  if (keeps_edits) library.doubts.emplace_back("keeps edits to its saved animations, whose loop modes are not read");
  if (!params.string("import_script/path", params.string("nodes/custom_script", "")).empty())
    library.doubts.emplace_back("has an import script, which may change its animations");
}

}  // namespace

Loop loop_of(const Value* mode) {
  if (mode == nullptr || mode->text == "false") return Loop::once;
  const float number = mode->text == "true" ? 1 : mode->number();
  if (number != 0 && number != 1 && number != 2) mode->fail(fmt::format("loop_mode {} is unknown", number));
  return number == 0 ? Loop::once : number == 1 ? Loop::repeat : Loop::ping_pong;
}

ModelLibrary import_library(std::span<const KeyTimes> clips, const SceneFile* settings, bool is_godot_3) {
  const Section defaults;
  const Section* params = &defaults;
  ModelLibrary library;
  if (settings != nullptr) {
    for (const Section& section : settings->sections()) {
      if (section.tag == "params") params = &section;
    }
  }
  if (!params->boolean("animation/import", true)) return {};
  using enum Naming;
  for (const Naming naming : is_godot_3 ? std::vector{drops, keeps_plain, replaces} : std::vector{replaces, drops})
    add_clips(clips, naming, params->boolean("animation/trimming", false), is_godot_3, library);
  apply_settings(*params, library);
  return library;
}

ModelLibrary read_model_library(const std::filesystem::path& model, bool is_godot_3) {
  const std::vector<KeyTimes> clips = gltf_reader::read_key_times(gltf_reader::read_json_text(model));
  const std::filesystem::path path = std::filesystem::path(model) += ".import";
  std::error_code missing;
  std::string doubt = "has no .import file";
  if (std::filesystem::is_regular_file(path, missing)) {
    auto library = as_result([&] {
      const SceneFile settings(LineReader::open(path, max_engine_file_bytes), SceneFile::Kind::settings);
      return import_library(clips, &settings, is_godot_3);
    });
    if (library) return *std::move(library);
    doubt = fmt::format("has an .import file that cannot be read ({})", library.error().message);
  }
  ModelLibrary library = import_library(clips, nullptr, is_godot_3);
  library.doubts.push_back(doubt + ", so only the animations whose names say so loop");
  return library;
}

}  // namespace crowdblend::io::godot
