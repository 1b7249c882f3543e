// JSON as a small tree that remembers where each value stood.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace crowdblend::io {

struct Json {
  enum class Type { null, boolean, number, text, list, object };

  Type type = Type::null;
  bool boolean = false;
  /// Finite, and rounded once, straight from the decimal digits.
  float number = 0;
  std::string text{};
  /// The elements of a list or the members of an object.
  std::vector<Json> items{};
  /// Its name, if it is a member of an object.
  std::string key{};
  /// From 1.
  std::size_t line = 0;

  /// The member of that name, or null.
  const Json* find(std::string_view name) const;
};

/// Parses UTF-8 with comments. Throws Failure for bad syntax, a doubled key, more than 128 levels, 256 keys in an
/// object or a million values.
Json parse_json(std::string text, const std::string& source_name);

/// `text`, which is valid UTF-8, as a JSON string.
std::string json_string(std::string_view text);

}  // namespace crowdblend::io
