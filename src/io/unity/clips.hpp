// What Unity stores about a clip itself: in an AnimationClip object, or in the .meta of the model that has it.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "crowdblend/description.hpp"
#include "src/io/unity/asset_file.hpp"
#include "src/io/unity/fbx.hpp"

namespace crowdblend::io::unity {

/// The defaults stand for a clip of which nothing is known.
struct ClipSettings {
  Loop loop = Loop::repeat;
  /// In cycles.
  float offset = 0;
  bool mirror = false;
  bool has_events = false;
  /// Unity mirrors no other rig.
  bool is_humanoid = true;
};

/// Throws Failure for a malformed field.
ClipSettings settings_of(const Object& clip);

struct ClipInModel {
  /// Empty if it is unknown.
  std::string name{};
  /// Its length. The rate is only in the model itself.
  std::optional<float> frames{};
  /// In place of `frames`, for a take that was never set up as a clip.
  std::optional<float> seconds{};
  ClipSettings settings{};
};

class ModelClips {
 public:
  ModelClips() = default;
  /// `importer` is the ModelImporter of the file `source`. `read_takes` is called only if that lists no clips. Throws
  /// Failure for a malformed setting.
  ModelClips(const Yaml& importer, const std::string& source, const std::function<Takes()>& read_takes);

  /// As much as is known of the clip with that file id.
  const ClipInModel& find(std::int64_t id) const;

 private:
  std::map<std::int64_t, ClipInModel> by_id_;
  ClipInModel unlisted_;
};

}  // namespace crowdblend::io::unity
