// Finds events that were probably meant to have one name.
#pragma once

#include <string>
#include <vector>

#include "crowdblend/blend_tree.hpp"

namespace crowdblend::io {

/// A message for each name that is an earlier one but for case, spacing, full stops, accents or the letters' width.
std::vector<std::string> similar_event_names(const BlendTree& tree);

}  // namespace crowdblend::io
