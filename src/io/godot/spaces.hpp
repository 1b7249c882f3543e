// Turns a blend space resource, and the spaces at its points, into a description.
#pragma once

#include <string>

#include "src/io/collector.hpp"
#include "src/io/godot/project.hpp"

namespace crowdblend::io::godot {

/// A 1D or 2D blend space whose properties could be read.
bool is_space(const Section& section);

struct SpaceConverter {
  Project& project;
  Collector& collector;
  const Durations& durations;

  /// For use in Collector::add_tree(). Throws Failure, also if the space has no points.
  BlendSpaceDesc convert(const Section& space);

 private:
  BlendSpaceDesc read_space(const Section& section, const std::string& path);
  ClipDesc read_point(const Section& node, const std::string& path);
  bool read_animation(const Section& node, ClipDesc& clip);
  void read_triangles(const Section& section, BlendSpaceDesc& space);
};

}  // namespace crowdblend::io::godot
