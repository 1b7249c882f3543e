// The best scalar code that we could write: tables built once, a whole crowd a call, no vector instructions.
// It checks no input, and needs dense planes and, for `angular`, idle first and two or more distinct directions.
#pragma once

#include <functional>
#include <vector>

#include "crowdblend/description.hpp"
#include "crowdblend/views.hpp"

namespace crowdblend::bench {

using PreparedFunction = std::function<void(const Inputs&, const WeightView&)>;

PreparedFunction prepare_angular(const std::vector<Vec2>& clips);
PreparedFunction prepare_idw(const std::vector<Vec2>& clips);

}  // namespace crowdblend::bench
