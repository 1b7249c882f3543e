#include "src/io/godot/project.hpp"

#include "src/io/collector.hpp"
#include "src/io/text.hpp"

namespace crowdblend::io::godot {
namespace {

namespace fs = std::filesystem;

void add_duration(const Section& animation, const std::string& name, Durations& durations) {
  if (animation.tag != "ext_resource") durations[name] = animation.number("length", 1);
}

}  // namespace

Project::Project(const fs::path& file) {
  if (file.empty()) return;
  std::error_code ignored;
  root_ = folder_ = fs::absolute(file, ignored).lexically_normal().parent_path();
  for (fs::path above = folder_; above.has_relative_path(); above = above.parent_path()) {
    if (!fs::exists(above / "project.godot", ignored)) continue;
    root_ = above;
    break;
  }
}

const SceneFile* Project::open(const std::string& path) {
  if (root_.empty() || !path.ends_with(".tres")) return nullptr;
  std::error_code missing;
  const fs::path file = fs::canonical(path.starts_with("res://") ? root_ / path.substr(6) : folder_ / path, missing);
  const auto [place, is_new] = files_.try_emplace(file);
  if (is_new && fs::is_regular_file(file, missing)) {
    auto read = as_result([&] { return std::make_unique<SceneFile>(LineReader::open(file, max_engine_file_bytes)); });
    if (read) place->second = *std::move(read);
  }
  return place->second.get();
}

const Section& Project::resolve(const Value& from, const Link& link) {
  const Section* section = from.file->find(link);
  if (section == nullptr) from.fail("the file has no resource with the id " + excerpt(link.id));
  const SceneFile* other = link.external ? open(section->attribute("path")) : nullptr;
  return other != nullptr && other->main_resource() != nullptr ? *other->main_resource() : *section;
}

void Project::add_library(const Section& library, const std::string& name, Durations& durations) {
  const Value* data = library.find("_data");
  if (data == nullptr) return;
  for (const auto& [key, link] : data->links()) add_duration(resolve(*data, link), join_names(name, key), durations);
}

void Project::add_durations(const Section& node, Durations& durations) {
  for (const auto& [key, value] : node.properties) {
    if (key == "libraries") {
      for (const auto& [name, link] : value.links()) add_library(resolve(value, link), name, durations);
    } else if (key.starts_with("libraries/") && value.link()) {
      add_library(resolve(value, *value.link()), key.substr(key.find('/') + 1), durations);
    } else if (key.starts_with("anims/") && value.link()) {
      add_duration(resolve(value, *value.link()), key.substr(key.find('/') + 1), durations);
    }
  }
}

}  // namespace crowdblend::io::godot
