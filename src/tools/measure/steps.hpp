// Reads steps from the paths of a foot's joints, in a loop that plays in place.
#pragma once

#include <vector>

#include "src/tools/measure/body.hpp"

namespace crowdblend::io::measuring {

/// A point's places at even times around a loop, without the first again. Not empty.
using Trail = std::vector<Point>;

/// The median velocity of the ground under a toe while it is down, in scene units a loop. The body's is the opposite.
Point ground_velocity(const Trail& toe);

/// When the foot comes down on ground that has this velocity, as rising fractions of the loop. The toe's trail is last.
std::vector<float> footfalls_of(const std::vector<Trail>& foot, Point ground);

/// When it leaves the ground.
std::vector<float> liftoffs_of(std::vector<Trail> foot, Point ground);

}  // namespace crowdblend::io::measuring
