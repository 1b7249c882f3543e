// A Unity text asset, split into its objects. An object is parsed when it is first read, since most never are.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "src/io/engines.hpp"
#include "src/io/text/line_reader.hpp"
#include "src/io/unity/yaml.hpp"

namespace crowdblend::io::unity {

/// Unity's class numbers, for the classes that are kept.
enum class Class {
  clip = 74,
  controller = 91,
  tree = 206,
  overrider = 221,
  mask = 319,
  /// An avatar mask, as older editors number it.
  old_mask = 1011,
  state_transition = 1101,
  state = 1102,
  machine = 1107,
  /// Out of a machine or its Entry node. It takes no time.
  transition = 1109
};

/// `{fileID: N, guid: G}`.
struct Reference {
  /// 0 is null.
  std::int64_t id = 0;
  /// Empty within one file.
  std::string guid{};
};

class AssetFile;

class Object {
 public:
  Object(const AssetFile& file, Class kind, std::size_t line, bool stripped)
      : file_(file), kind_(kind), line_(line), stripped_(stripped) {}

  const AssetFile& file() const { return file_; }
  Class kind() const { return kind_; }
  /// A stand-in for an object of a prefab, without fields of its own.
  bool stripped() const { return stripped_; }
  /// The map below the class name; of a clip, only its name and its settings. Throws Failure if the text is malformed.
  const Yaml& fields() const;
  /// Throws "file:line: cause".
  [[noreturn]] void fail(std::string_view cause) const;

  void append_line(std::string_view line, std::size_t number);

 private:
  const AssetFile& file_;
  Class kind_;
  std::size_t line_;  // Of its header.
  bool stripped_;
  bool in_name_ = false;  // The line last appended was part of a clip's name.
  std::string text_;
  std::vector<Yaml> clip_settings_;
  mutable std::optional<Result<Yaml>> parsed_;
};

class AssetFile {
 public:
  /// Keeps transitions only for Grouping::states. Throws Failure for a binary file, a malformed header, and past
  /// max_engine_file_bytes.
  AssetFile(LineReader lines, Grouping grouping);
  AssetFile(const AssetFile&) = delete;
  AssetFile& operator=(const AssetFile&) = delete;

  const std::string& name() const { return name_; }
  /// Null if there is no such object, or its class is not kept.
  const Object* find(std::int64_t id) const;
  /// In the order of the file, without stripped ones.
  std::vector<const Object*> all(Class kind) const;

  // These read a field of this file. An absent field gives the default, and a malformed one a Failure.
  Reference reference(const Yaml& field) const;
  float number(const Yaml& field, float absent) const { return number_in(field, absent, name_); }
  std::int64_t integer(const Yaml& field, std::int64_t absent) const;

  [[noreturn]] void fail(std::size_t line, std::string_view cause) const;

 private:
  Object* start_object(std::string_view header, std::size_t line);

  std::string name_;
  Grouping grouping_;
  std::map<std::int64_t, Object> objects_;
  std::vector<const Object*> order_;
};

}  // namespace crowdblend::io::unity
