// The Unity project around a file: finds other assets by guid, through their .meta files.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "src/io/unity/asset_file.hpp"

namespace crowdblend::io::unity {

/// The most files and folders that are searched for .meta files: in a project, and below a file that is in none.
inline constexpr std::size_t max_project_entries = 2'000'000;
inline constexpr std::size_t max_loose_entries = 20'000;
/// A model's .meta gives its clips in frames, and the rate is only in the model itself. This one is the most common.
inline constexpr float assumed_model_fps = 30;

/// What a reference leads to. All is empty if the asset was not found.
struct Target {
  /// Set if it is in a text asset.
  const Object* object = nullptr;
  /// Otherwise, what the asset's .meta and file name tell.
  std::string name{};
  std::optional<float> frames{};
  /// Why an asset that was found could not be read.
  std::string fault{};
};

/// Reads nothing until a guid is asked for, and each file once.
class Project {
 public:
  /// With an empty path, no other asset is found.
  explicit Project(std::filesystem::path file) : file_(std::move(file)) {}

  Target resolve(const AssetFile& from, const Reference& reference);

 private:
  struct Asset {
    std::filesystem::path meta{};
    bool loaded = false;
    std::unique_ptr<AssetFile> text{};
    std::map<std::int64_t, Target> model_clips{};
    std::string fault{};
  };

  void index();
  static void load(Asset& asset);

  std::filesystem::path file_;
  bool indexed_ = false;
  std::map<std::string, Asset> assets_;
};

}  // namespace crowdblend::io::unity
