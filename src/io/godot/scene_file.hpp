// A Godot text scene or resource, split into sections of properties. Values stay text until they are asked for.
#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "src/io/text/line_reader.hpp"

namespace crowdblend::io::godot {

class SceneFile;

/// `SubResource(id)` or `ExtResource(id)`.
struct Link {
  bool external = false;
  std::string id{};
};

/// The text of a value. Each reading of it throws Failure, with the place, if it is something else.
struct Value {
  const SceneFile* file = nullptr;
  std::size_t line = 0;
  std::string_view text{};

  /// "text", &"text" or NodePath("text").
  std::string string() const;
  bool boolean() const;
  float number() const;
  /// Those of Vector2(...), an array or a packed array.
  std::vector<float> numbers() const;
  /// Nothing for `null`.
  std::optional<Link> link() const;
  /// Those of an array.
  std::vector<Value> items() const;
  /// Those of a dictionary whose keys are names.
  std::vector<std::pair<std::string, Value>> entries() const;

  [[noreturn]] void fail(std::string_view cause) const;
};

struct Section {
  const SceneFile* file = nullptr;
  std::size_t line = 0;
  /// "sub_resource", "node" and so on.
  std::string tag{};
  /// For [resource], the type in the file's header.
  std::string type{};
  std::map<std::string, std::string, std::less<>> attributes{};
  std::map<std::string, Value, std::less<>> properties{};
  /// The scene that a [node] instances or, at the root, inherits.
  std::optional<Link> instance{};

  /// Empty if there is none.
  std::string attribute(std::string_view key) const;
  /// Null if it was left at its default.
  const Value* find(std::string_view key) const;
  std::string string(std::string_view key, std::string_view absent) const;
  float number(std::string_view key, float absent) const;
  bool boolean(std::string_view key, bool absent) const;
};

class SceneFile {
 public:
  /// `settings`, such as an .import file, have the same syntax but no header and no resources.
  enum class Kind { scene, settings };

  /// Throws Failure for a binary or malformed file, and past max_engine_file_bytes.
  explicit SceneFile(LineReader lines, Kind kind = Kind::scene);
  SceneFile(const SceneFile&) = delete;
  SceneFile& operator=(const SceneFile&) = delete;

  const std::string& name() const { return name_; }
  bool is_godot_3() const { return is_godot_3_; }
  const std::deque<Section>& sections() const { return sections_; }
  /// The [sub_resource] or [ext_resource] with that id, or null.
  const Section* find(const Link& link) const;
  /// The [resource] of a .tres, or null.
  const Section* main_resource() const { return main_resource_; }

  [[noreturn]] void fail(std::size_t line, std::string_view cause) const;

 private:
  void read_header();
  void index_sections();

  std::string name_;
  std::string text_;
  bool is_godot_3_ = false;
  std::deque<Section> sections_;
  std::map<std::pair<bool, std::string>, const Section*> by_id_;
  const Section* main_resource_ = nullptr;
};

}  // namespace crowdblend::io::godot
