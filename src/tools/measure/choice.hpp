// Chooses a standing idle and the gaits from all of a model's clips.
#pragma once

#include <string_view>
#include <vector>

#include "src/tools/measure/study.hpp"

namespace crowdblend::io::measuring {

/// Why a clip is not an upright loop that stands still or steps evenly, in a few words. Empty if it is one.
std::string_view fault_of(const Study& study);

/// The clips to play. Each other one is added to `left_out`, in the model's order.
std::vector<Study> choose_clips(const Model& model, std::vector<Study> studies, std::vector<LeftOut>& left_out);

}  // namespace crowdblend::io::measuring
