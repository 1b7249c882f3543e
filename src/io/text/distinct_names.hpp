// Numbers the repeats of a name.
#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <string>

namespace crowdblend::io {

class DistinctNames {
 public:
  /// The second "walk" is "walk_2" or "walk (2)".
  enum class Style { underscore, brackets };
  /// Whether names are the same only byte for byte, or also where fold_name() makes them so.
  enum class Match { exact, folded };

  explicit DistinctNames(Style style, Match match = Match::exact) : style_(style), match_(match) {}

  /// Keeps `name` for the first that asks for it, so that no repeat of another is numbered to it.
  void reserve(const std::string& name);
  /// `name` if that has not been given yet, and else `name` with the next free number from 2.
  std::string take(const std::string& name);

 private:
  std::string key(const std::string& name) const;

  Style style_;
  Match match_;
  // All three hold keys.
  std::set<std::string> reserved_;
  std::set<std::string> given_;
  std::map<std::string, std::size_t> last_number_;  // So that many repeats do not each count up from 2.
};

}  // namespace crowdblend::io
