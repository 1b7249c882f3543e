// Turns a BlendTree object, and all below it, into a description.
#pragma once

#include <optional>
#include <set>
#include <string>

#include "src/io/collector.hpp"
#include "src/io/text/distinct_names.hpp"
#include "src/io/unity/overrides.hpp"

namespace crowdblend::io::unity {

/// Whether a reference that could not be followed is known to be a tree's, by the id that Unity gives those.
bool names_a_tree(const Reference& reference);

class TreeConverter {
 public:
  TreeConverter(Project& project, const Overrides& overrides, Collector& collector)
      : project_(project), overrides_(overrides), collector_(collector) {}

  /// The controller's parameters. Others get a note.
  void declare(std::set<std::string> parameters) { declared_ = std::move(parameters); }
  /// For use in Collector::add_tree(). Throws Failure, also if no child of `tree` has a motion.
  BlendSpaceDesc convert(const Object& tree);
  /// Likewise for the one clip that a state plays. Its name is empty if that is unknown.
  ClipDesc convert_clip(const Motion& motion);
  /// Whether convert() has met it.
  bool has_seen(const Object& tree) const { return seen_.contains(&tree); }

 private:
  BlendSpaceDesc read_space(const Object& tree);
  std::optional<ClipDesc> read_child(const Object& tree, const Yaml& child, Algorithm algorithm);
  bool read_motion(const Reference& reference, const Target& target, ClipDesc& clip);
  float seconds_in_model(float frames, const std::string& guid);
  void apply(const ClipSettings& settings, ClipDesc& clip);
  std::string parameter(const Yaml& field);

  Project& project_;
  const Overrides& overrides_;
  Collector& collector_;
  std::optional<std::set<std::string>> declared_;
  std::set<const Object*> seen_;
  /// The made-up names of this tree.
  DistinctNames stand_ins_{DistinctNames::Style::brackets};
};

}  // namespace crowdblend::io::unity
