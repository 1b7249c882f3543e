#include "src/io/godot/uids.hpp"

#include "src/io/collector.hpp"
#include "src/io/godot/project.hpp"
#include "src/io/text/line_reader.hpp"
#include "src/io/text/system.hpp"

namespace crowdblend::io::godot {

namespace fs = std::filesystem;

namespace {

bool holds_own_uid(const fs::path& file) { return extension_of(file) == ".tres" || extension_of(file) == ".tscn"; }

/// The uid in the header of a text resource, in the [remap] of an .import file, or in a .uid file. Empty if none.
std::string uid_in(const fs::path& file) {
  constexpr std::size_t most_lines = 16;
  std::error_code missing;
  if (!fs::is_regular_file(file, missing)) return "";
  const auto uid = as_result([&]() -> std::string {
    LineReader lines = LineReader::open(file);
    for (auto line = lines.next(); line && lines.line_number() <= most_lines; line = lines.next()) {
      const std::string_view text = trim(*line);
      const bool is_header = text.starts_with("[gd_");
      const std::size_t start = is_header || text.starts_with("uid") ? text.find("uid://") : text.npos;
      if (start != text.npos) return std::string(text.substr(start, text.find('"', start) - start));
      if (is_header) break;
    }
    return "";
  });
  return uid ? *uid : "";
}

std::string uid_of(const fs::path& file) {
  std::error_code missing;
  if (!fs::is_regular_file(file, missing)) return "";
  if (holds_own_uid(file)) return uid_in(file);
  const std::string imported = uid_in(fs::path(file) += ".import");
  return imported.empty() ? uid_in(fs::path(file) += ".uid") : imported;
}

/// As in Godot: hidden folders, those marked with .gdignore, and other projects.
bool is_left_out(const fs::path& folder) {
  std::error_code ignored;
  return to_utf8(folder.filename()).starts_with('.') || fs::exists(folder / ".gdignore", ignored) ||
         fs::exists(folder / "project.godot", ignored);
}

}  // namespace

fs::path Uids::find(const std::string& uid, const fs::path& expected) {
  if (uid_of(expected) == uid) return expected;
  if (!files_) list_project();
  const auto found = files_->find(uid);
  return found == files_->end() ? expected : found->second;
}

void Uids::list_project() {
  auto& files = files_.emplace();
  std::error_code failed;
  std::error_code ignored;
  fs::recursive_directory_iterator entry(root_, fs::directory_options::skip_permission_denied, failed);
  for (; !failed && entry != fs::end(entry) && ++listed_ <= max_project_files; entry.increment(failed)) {
    fs::path file = entry->path();
    if (entry->is_directory(ignored)) {
      if (is_left_out(file)) entry.disable_recursion_pending();
      continue;
    }
    const bool is_beside = extension_of(file) == ".import" || extension_of(file) == ".uid";
    const std::string uid = is_beside || holds_own_uid(file) ? uid_in(file) : "";
    if (is_beside) file.replace_extension();
    if (uid.empty() || !fs::exists(file, ignored)) continue;
    // A file that was copied outside Godot repeats a uid. The order of listing must not choose between them.
    const auto [place, is_new] = files.try_emplace(uid, file);
    if (!is_new && file < place->second) place->second = file;
  }
}

}  // namespace crowdblend::io::godot
