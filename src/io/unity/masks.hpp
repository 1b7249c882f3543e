// How a layer is laid over those below it: its blending mode, weight and avatar mask.
#pragma once

#include <cstddef>

#include "src/io/collector.hpp"
#include "src/io/unity/project.hpp"

namespace crowdblend::io::unity {

/// Adds a note to the file on one of a controller's `layers`, unless that is the only one and has no mask. What cannot
/// be read is said in the note, and costs the layer none of its trees.
void note_layering(const AssetFile& file, const std::vector<Yaml>& layers, std::size_t number, Project& project,
                   Collector& collector);

}  // namespace crowdblend::io::unity
