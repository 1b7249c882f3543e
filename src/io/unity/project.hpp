// The Unity project around a file: finds other assets by guid, through their .meta files.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "src/io/unity/asset_file.hpp"
#include "src/io/unity/clips.hpp"

namespace crowdblend::io::unity {

/// The most files and folders that are searched for .meta files: in a project, and below a file that is in none.
inline constexpr std::size_t max_project_entries = 2'000'000;
inline constexpr std::size_t max_loose_entries = 20'000;
/// For a model whose own rate cannot be read.
inline constexpr double assumed_model_fps = 30;

/// What a reference leads to. All is empty if the asset was not found.
struct Target {
  /// Set if it is in a text asset.
  const Object* object = nullptr;
  /// Otherwise, what the asset's .meta and file name tell.
  ClipInModel clip{};
  /// Why an asset that was found could not be read.
  std::string fault{};
};

/// Says why `target` has no object. `subject` is what it is to the object that refers to it, such as "its tree".
std::string why_unavailable(std::string_view subject, const Reference& reference, const Target& target);

/// Reads nothing until a guid is asked for, and each file once.
class Project {
 public:
  /// With an empty path, no other asset is found.
  Project(std::filesystem::path file, Grouping grouping) : file_(std::move(file)), grouping_(grouping) {}

  Target resolve(const AssetFile& from, const Reference& reference);
  /// The state, machine or transition that `field` of `from` refers to. Null for a null reference or a stripped object.
  /// Throws Failure if there is none of that kind.
  const Object* follow(const AssetFile& from, const Yaml& field, Class kind);
  /// Frames a second, of a model in which resolve() has found a clip. An error completes "the model ...".
  const Result<double>& rate_of_model(const std::string& guid);
  /// Empty unless resolve() has found that asset.
  std::filesystem::path path_of(const std::string& guid) const;
  /// Empty for a file that resolve() did not load.
  std::string guid_of(const AssetFile& file) const;

 private:
  struct Asset {
    std::filesystem::path meta{};
    bool loaded = false;
    std::unique_ptr<AssetFile> text{};
    ModelClips model_clips{};
    std::optional<Result<double>> rate{};
    std::string fault{};
  };

  void index();
  void load(const std::string& guid, Asset& asset);

  std::filesystem::path file_;
  Grouping grouping_;
  bool indexed_ = false;
  std::map<std::string, Asset> assets_;
  std::map<const AssetFile*, std::string> guids_;
};

}  // namespace crowdblend::io::unity
