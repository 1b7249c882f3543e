#include "src/io/unity/project.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <fstream>

#include "src/io/collector.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"
#include "src/io/unity/fbx.hpp"

namespace crowdblend::io::unity {
namespace {

namespace fs = std::filesystem;

struct Search {
  std::deque<fs::path> folders;
  std::size_t entries_left;
};

Search search_around(const fs::path& file) {
  std::error_code ignored;
  const fs::path own = fs::absolute(file, ignored).lexically_normal().parent_path();
  Search search{{own}, max_loose_entries};
  // A package may have an Assets folder of its own, so the outermost counts unless ProjectSettings marks the root.
  for (fs::path folder = own; folder.has_relative_path(); folder = folder.parent_path()) {
    if (folder.filename() != "Assets" && folder.filename() != "Packages") continue;
    const fs::path root = folder.parent_path();
    search = {{root / "Assets", root / "Packages", root / "Library" / "PackageCache"}, max_project_entries};
    if (fs::is_directory(root / "ProjectSettings", ignored)) break;
  }
  return search;
}

/// Empty if the file has none in its first lines, or cannot be read.
std::string guid_in(const fs::path& meta) {
  const auto guid = as_result([&] {
    LineReader lines = LineReader::open(meta);
    for (auto line = lines.next(); line && lines.line_number() <= 10; line = lines.next()) {
      if (line->starts_with("guid:")) return fold_name(trim(line->substr(5)));
    }
    return std::string();
  });
  return guid ? *guid : "";
}

bool is_text_asset(const fs::path& path) {
  constexpr std::string_view extensions[] = {".anim",       ".asset", ".blendtree",
                                             ".controller", ".mask",  ".overridecontroller"};
  return std::ranges::count(extensions, extension_of(path)) > 0;
}

/// An error completes "the model ...".
template <class T>
Result<T> read_model(const fs::path& model, T (&read)(std::istream&)) {
  return as_result([&] {
    std::error_code missing;
    if (extension_of(model) != ".fbx") throw Failure(ErrorCode::bad_data, "is not an .fbx file");
    if (!fs::is_regular_file(model, missing)) throw Failure(ErrorCode::io_failure, "is missing");
    std::ifstream stream(model, std::ios::binary);
    return read(stream);
  });
}

/// "Walk" for Walk.fbx.meta and for Robot@Walk.fbx.meta.
std::string name_from_file(const fs::path& meta) {
  const std::string stem = to_utf8(meta.stem().stem());
  return is_utf8(stem) ? stem.substr(stem.rfind('@') + 1) : "";
}

}  // namespace

std::string why_unavailable(std::string_view subject, const Reference& reference, const Target& target) {
  if (!target.fault.empty()) return fmt::format("{} cannot be read: {}", subject, target.fault);
  if (reference.guid.empty()) return fmt::format("{} {} is not in the file", subject, reference.id);
  return fmt::format(
      "{} is in the asset with guid {}, which was not found; import the file from its place in the Unity project",
      subject, excerpt(reference.guid));
}

void Project::index() {
  indexed_ = true;
  if (file_.empty()) return;
  // Breadth first and sorted, so that of two copies of an asset the same one is always taken.
  for (Search search = search_around(file_); !search.folders.empty(); search.folders.pop_front()) {
    std::vector<fs::directory_entry> entries;
    std::error_code error;
    for (fs::directory_iterator entry(search.folders.front(), error), end; entry != end && search.entries_left > 0;
         entry.increment(error), --search.entries_left) {
      entries.push_back(*entry);
    }
    std::sort(entries.begin(), entries.end());
    for (const fs::directory_entry& entry : entries) {
      if (to_utf8(entry.path().filename()).starts_with('.')) continue;
      if (entry.is_directory(error) && !entry.is_symlink(error)) {
        search.folders.push_back(entry.path());
      } else if (entry.path().extension() == ".meta" && entry.is_regular_file(error)) {
        assets_.try_emplace(guid_in(entry.path()), Asset{.meta = entry.path()});
      }
    }
  }
}

void Project::load(const std::string& guid, Asset& asset) {
  asset.loaded = true;
  const fs::path path = fs::path(asset.meta).replace_extension();
  try {
    if (is_text_asset(path)) {
      std::error_code missing;
      if (!fs::is_regular_file(path, missing)) throw Failure(ErrorCode::io_failure, to_utf8(path) + " is missing");
      asset.text = std::make_unique<AssetFile>(LineReader::open(path, max_document_bytes), grouping_);
      guids_[asset.text.get()] = guid;
    } else {
      const std::string text = LineReader::open(asset.meta).rest(max_document_bytes);
      const std::string source = to_utf8(asset.meta);
      asset.model_clips = ModelClips(parse_yaml(text, source, 1)["ModelImporter"], source, [&] {
        const Result<Takes> takes = read_model(path, read_fbx_takes);
        return takes ? *takes : Takes();  // Their durations are then noted as unknown.
      });
    }
  } catch (const Failure& failure) {
    asset.fault = failure.what();
  }
}

Target Project::resolve(const AssetFile& from, const Reference& reference) {
  if (reference.guid.empty()) return {from.find(reference.id)};
  if (!indexed_) index();
  const auto found = assets_.find(reference.guid);
  if (found == assets_.end()) return {};
  Asset& asset = found->second;
  if (!asset.loaded) load(reference.guid, asset);
  if (asset.text) return {asset.text->find(reference.id)};
  ClipInModel clip = asset.model_clips.find(reference.id);
  // Exporters give every clip one of these names, and the file's name is the one that tells them apart.
  if (clip.name.empty() || !is_utf8(clip.name) || clip.name == "mixamo.com" || clip.name == "Take 001")
    clip.name = name_from_file(asset.meta);
  return {nullptr, std::move(clip), asset.fault};
}

const Object* Project::follow(const AssetFile& from, const Yaml& field, Class kind) {
  const Reference reference = from.reference(field);
  if (reference.id == 0) return nullptr;
  const Object* object = resolve(from, reference).object;
  if (object == nullptr || object->kind() != kind) {
    const char* other = kind == Class::machine ? "state machine" : "transition";
    from.fail(field.line, fmt::format("the {} {} was not found", kind == Class::state ? "state" : other, reference.id));
  }
  return object->stripped() ? nullptr : object;
}

const Result<double>& Project::rate_of_model(const std::string& guid) {
  Asset& asset = assets_.at(guid);
  if (!asset.rate) asset.rate = read_model(path_of(guid), read_fbx_frame_rate);
  return *asset.rate;
}

fs::path Project::path_of(const std::string& guid) const {
  const auto found = guid.empty() ? assets_.end() : assets_.find(guid);
  return found == assets_.end() ? fs::path() : fs::path(found->second.meta).replace_extension();
}

std::string Project::guid_of(const AssetFile& file) const {
  const auto found = guids_.find(&file);
  return found == guids_.end() ? "" : found->second;
}

}  // namespace crowdblend::io::unity
