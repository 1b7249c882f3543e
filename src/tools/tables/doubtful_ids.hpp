// Warnings about the ids in a table or a recording that may not be what their author sees.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace crowdblend::io {

class DoubtfulIds {
 public:
  /// Takes each id once, with the line that it is first on. `was_recoded` is as in LineReader.
  void add(std::string_view id, std::size_t line, bool was_recoded);
  /// For the first id that may be garbled, and for the first two that look alike.
  std::vector<std::string> warnings() const;

 private:
  std::unordered_map<std::string, std::string> first_spellings_;
  std::string garbled_;
  std::string twins_;
};

}  // namespace crowdblend::io
