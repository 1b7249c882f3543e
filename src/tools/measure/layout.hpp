// Lays measured clips out as a blend space.
#pragma once

#include <string>
#include <vector>

#include "src/tools/measure/measure.hpp"

namespace crowdblend::io::measuring {

/// A triangulated space: the idle at the origin, and each gait at both ends of its range, on a spoke in its direction.
/// `clips` are slowest first. At least one moves, and at most one does not. Sets their ranges, and adds to `notes`.
BlendSpaceDesc lay_out(const ModelData& model, std::vector<MeasuredClip>& clips, std::vector<std::string>& notes);

}  // namespace crowdblend::io::measuring
