#include "src/io/unity/project.hpp"

#include <algorithm>
#include <charconv>
#include <deque>

#include "src/io/text.hpp"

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

std::int64_t id_in(std::string_view text) {
  std::int64_t id = 0;
  std::from_chars(text.data(), text.data() + text.size(), id);
  return id;
}

/// Three generations of Unity list a model's clips in three ways.
std::map<std::int64_t, Target> clips_of_model(const Yaml& importer) {
  std::map<std::string, std::optional<float>> frames;
  std::map<std::int64_t, Target> clips;
  for (const Yaml& clip : importer["animations"]["clipAnimations"].items) {
    const auto first = parse_number<float>(clip["firstFrame"].text);
    const auto last = parse_number<float>(clip["lastFrame"].text);
    if (first && last && *last >= *first) frames[clip["name"].text] = *last - *first;
    clips[id_in(clip["internalID"].text)].name = clip["name"].text;
  }
  for (const Yaml& entry : importer["fileIDToRecycleName"].items) clips[id_in(entry.key)].name = entry.text;
  for (const Yaml& entry : importer["internalIDToNameTable"].items) {
    clips[id_in(entry["first"]["74"].text)].name = entry["second"].text;
  }
  for (auto& [id, clip] : clips) clip.frames = frames[clip.name];
  return clips;
}

/// "Walk" for Walk.fbx.meta and for Robot@Walk.fbx.meta.
std::string name_from_file(const fs::path& meta) {
  const std::string stem = meta.stem().stem().string();
  return is_utf8(stem) ? stem.substr(stem.rfind('@') + 1) : "";
}

}  // namespace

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
      if (entry.path().filename().string().starts_with('.')) continue;
      if (entry.is_directory(error) && !entry.is_symlink(error)) {
        search.folders.push_back(entry.path());
      } else if (entry.path().extension() == ".meta" && entry.is_regular_file(error)) {
        assets_.try_emplace(guid_in(entry.path()), Asset{.meta = entry.path()});
      }
    }
  }
}

void Project::load(Asset& asset) {
  asset.loaded = true;
  const fs::path path = fs::path(asset.meta).replace_extension();
  const std::string extension = fold_name(path.extension().string());
  try {
    if (extension == ".anim" || extension == ".asset" || extension == ".controller" || extension == ".blendtree") {
      std::error_code missing;
      if (!fs::is_regular_file(path, missing)) throw Failure(ErrorCode::io_failure, path.string() + " is missing");
      asset.text = std::make_unique<AssetFile>(LineReader::open(path, max_document_bytes));
    } else {
      const std::string text = LineReader::open(asset.meta).rest(max_document_bytes);
      asset.model_clips = clips_of_model(parse_yaml(text, asset.meta.string(), 1)["ModelImporter"]);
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
  if (!asset.loaded) load(asset);
  if (asset.text) return {asset.text->find(reference.id)};
  Target clip = asset.model_clips[reference.id];
  // Exporters give every clip one of these names, and the file's name is the one that tells them apart.
  if (clip.name.empty() || clip.name == "mixamo.com" || clip.name == "Take 001") clip.name = name_from_file(asset.meta);
  clip.fault = asset.fault;
  return clip;
}

}  // namespace crowdblend::io::unity
