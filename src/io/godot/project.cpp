#include "src/io/godot/project.hpp"

#include <fmt/format.h>

#include "src/io/collector.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::godot {

namespace fs = std::filesystem;

Project::Project(const fs::path& file) {
  if (file.empty()) return;
  std::error_code ignored;
  root_ = folder_ = fs::absolute(file, ignored).lexically_normal().parent_path();
  for (fs::path above = folder_; above.has_relative_path(); above = above.parent_path()) {
    if (!fs::exists(above / "project.godot", ignored)) continue;
    root_ = above;
    uids_.emplace(above);
    break;
  }
}

fs::path Project::search(const Section& external) {
  if (root_.empty()) return {};
  const std::string path = external.attribute("path");
  const std::string uid = path.starts_with("uid://") ? path : external.attribute("uid");
  const auto folder = folders_.find(external.file);
  fs::path file = path.starts_with("res://") ? root_ / to_path(path.substr(6))
                                             : (folder == folders_.end() ? folder_ : folder->second) / to_path(path);
  if (uids_ && !uid.empty()) file = uids_->find(uid, file);
  std::error_code missing;
  return fs::is_regular_file(file, missing) ? real_path(file, missing) : fs::path();
}

const fs::path& Project::locate(const Section& external) {
  const auto [place, is_new] = located_.try_emplace(&external);
  if (is_new) place->second = search(external);
  if (!place->second.empty()) return place->second;
  std::string hint;
  if (!uids_) {
    hint = " (no folder above has project.godot)";
  } else if (uids_->is_cut_short()) {
    hint = fmt::format(" (the search for its uid stopped at the limit of {} files)", max_project_files);
  }
  throw Failure(ErrorCode::not_found, "is missing" + hint);
}

const SceneFile& Project::open(const Section& external) {
  const fs::path& path = locate(external);
  const std::string extension = extension_of(path);
  if (extension != ".tres" && extension != ".tscn")
    throw Failure(ErrorCode::unsupported, "is not a text resource; in Godot, save it as .tres or .tscn");
  const auto [place, is_new] = files_.try_emplace(path);
  Opened& opened = place->second;
  if (is_new) {
    try {
      opened.file = std::make_unique<SceneFile>(LineReader::open(path, max_engine_file_bytes));
      folders_[opened.file.get()] = path.parent_path();
    } catch (const Failure& failure) {
      opened.fault = failure.what();
    }
  }
  if (!opened.file) throw Failure(ErrorCode::bad_data, "cannot be read: " + opened.fault);
  return *opened.file;
}

const Section& Project::resolve(const Value& from, const Link& link) {
  const Section* section = from.file->find(link);
  if (section == nullptr) from.fail("the file has no resource with the id " + excerpt(link.id));
  if (!link.external) return *section;
  const auto resource = as_result([&] { return open(*section).main_resource(); });
  return resource && *resource != nullptr ? **resource : *section;
}

std::string Project::fault_of(const Section& external) {
  const auto file = as_result([&] { return &open(external); });
  return fmt::format("{}, which {}", shown_path(external), file ? "holds no resource" : file.error().message);
}

std::string shown_path(const Section& external) {
  constexpr std::size_t most = 60;
  const std::string path = external.attribute("path");
  return excerpt(path.size() > most ? path.substr(path.rfind('/') + 1) : path);
}

}  // namespace crowdblend::io::godot
