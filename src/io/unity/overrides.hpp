// An AnimatorOverrideController: the controller that it is based on, and the clips that it swaps.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "src/io/unity/project.hpp"

namespace crowdblend::io::unity {

/// A reference to a clip or a tree, and the file that has the reference.
struct Motion {
  const AssetFile* from = nullptr;
  Reference reference{};
};

class Overrides {
 public:
  /// Swaps nothing until read() is called.
  explicit Overrides(Project& project) : project_(project) {}

  /// Follows `outermost` through any further overrides, and returns the controller at the end. Throws Failure if one
  /// is missing, for a cycle, and past max_tree_depth.
  const Object& read(const Object& outermost);
  /// What plays in place of `motion`, which is itself unless it is swapped.
  Motion played(const Motion& motion) const;

  /// A guid and a file id, which name a clip from any file.
  using Key = std::pair<std::string, std::int64_t>;
  Key key_of(const Motion& motion) const;

 private:
  std::map<Key, Motion> swaps_of(const Object& overrider) const;
  const Object& base_of(const Object& overrider);

  Project& project_;
  /// The one nearest to the controller first.
  std::vector<std::map<Key, Motion>> swaps_;
};

}  // namespace crowdblend::io::unity
