// Turns a BlendTree object, and all below it, into a description.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "src/io/collector.hpp"
#include "src/io/text/distinct_names.hpp"
#include "src/io/unity/overrides.hpp"

namespace crowdblend::io::unity {

/// Whether a reference that could not be followed is known to be a tree's, by the id that Unity gives those.
bool names_a_tree(const Reference& reference);

/// What a state or a tree's child does to every clip below it. Each clip takes only what Unity would apply to it.
struct Playing {
  /// In cycles.
  float offset = 0;
  bool mirror = false;

  Playing with(float more_offset, bool flips) const { return {offset + more_offset, mirror != flips}; }
};

class TreeConverter {
 public:
  TreeConverter(Project& project, const Overrides& overrides, Collector& collector)
      : project_(project), overrides_(overrides), collector_(collector) {}

  /// The controller's list of parameters. A tree that reads another gets a note.
  void declare(const Yaml& parameters);
  /// Notes the default of a parameter that the tree reads, unless that is 0.
  void note_default(const std::string& parameter);
  /// The leaves that are named after states, and what each plays. No other clip gets one of those names.
  void reserve_names(const std::map<std::string, Motion>& states);
  /// For use in Collector::add_tree(). Throws Failure, also if no child of `tree` has a motion.
  BlendSpaceDesc convert(const Object& tree, const Playing& playing = {});
  /// Likewise for the one clip that a state plays. Its name is empty if that is unknown.
  ClipDesc convert_clip(const Motion& motion, const Playing& playing);
  /// Whether convert() has met it.
  bool has_seen(const Object& tree) const { return seen_.contains(&tree); }

 private:
  BlendSpaceDesc read_space(const Object& tree, const Playing& playing);
  std::optional<ClipDesc> read_child(const Object& tree, const Yaml& child, Algorithm algorithm,
                                     const Playing& playing);
  bool read_motion(const Reference& reference, const Target& target, const Playing& playing, ClipDesc& clip);
  float seconds_in_model(float frames, const std::string& guid);
  void apply(const ClipSettings& settings, const Playing& playing, ClipDesc& clip);
  std::string leaf_name(const Motion& motion, const std::string& wanted);
  std::string parameter(const Yaml& field);

  Project& project_;
  const Overrides& overrides_;
  Collector& collector_;
  /// The default of each parameter, as it is written.
  std::optional<std::map<std::string, std::string>> declared_;
  std::set<const Object*> seen_;
  // Slots and banks know a clip by its name, so each clip has one of its own throughout an import.
  DistinctNames names_{DistinctNames::Style::brackets};
  std::map<Overrides::Key, std::string> given_;
  std::map<std::string, Overrides::Key> reserved_;
};

}  // namespace crowdblend::io::unity
