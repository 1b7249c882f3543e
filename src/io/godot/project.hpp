// The Godot project around a file: follows links into other files, and finds the lengths of animations.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>

#include "src/io/godot/scene_file.hpp"

namespace crowdblend::io::godot {

/// Seconds, by the name that an animation node uses.
using Durations = std::map<std::string, float>;

/// Reads each other file once, when a link first leads there.
class Project {
 public:
  /// With an empty path, no other file is found.
  explicit Project(const std::filesystem::path& file);

  /// The resource, or its [ext_resource] if that file cannot be read as text. Throws Failure if `from` has no such id.
  const Section& resolve(const Value& from, const Link& link);
  /// Adds those of an AnimationPlayer's or AnimationTree's animations that can be read. Throws Failure.
  void add_durations(const Section& node, Durations& durations);

 private:
  const SceneFile* open(const std::string& path);
  void add_library(const Section& library, const std::string& name, Durations& durations);

  /// Where res:// is, and where relative paths start.
  std::filesystem::path root_;
  std::filesystem::path folder_;
  /// Null for a file that cannot be read.
  std::map<std::filesystem::path, std::unique_ptr<SceneFile>> files_;
};

}  // namespace crowdblend::io::godot
