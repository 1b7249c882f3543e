// What the numbers in a recording tell of things that its header does not say.
#pragma once

#include <span>
#include <string>

#include "src/tools/recordings/fixes.hpp"
#include "src/tools/recordings/trajectory.hpp"

namespace crowdblend::io {

/// Replaces an assumed frame rate with the one that fits `clues`, which has the file's own speed for each fix if
/// `origin` is `velocities`, and else its time in seconds.
void take_rate_from(Fixes& fixes, Origin origin, std::span<const double> clues);

/// Puts `z`, which has a value for each fix, in the place of y if it is y that points up. Says so, or warns of a doubt.
void choose_ground_axes(Fixes& fixes, std::span<const double> z);

/// A warning if the speeds suggest a wrong rate or unit, or else nothing.
std::string judge_speeds(std::span<const Trajectories::Sample> samples, const TrajectoryFormat& format);

}  // namespace crowdblend::io
