// The --trajectory option of `replay` and `plot`.
#pragma once

#include <span>

#include "src/cli/commands.hpp"
#include "src/cli/replay_rows.hpp"
#include "src/io/trajectory/trajectory.hpp"

namespace crowdblend::cli {

/// Reads the file, and says on standard error how it was read.
io::Trajectories load_trajectories(const TrajectoryArgs& args);

/// A row for each sample, in the order of the file. With two `movement` parameters they get the world velocity, and
/// with one it gets the speed. The others are 0.
Recording to_recording(const io::Trajectories& walkers, const BlendTree& tree, std::span<const Parameter> movement);

/// People, frames, each clip's share and the largest change of a weight, from what replay_rows() gave.
std::string summarize(const BlendTree& tree, const Recording& recording, std::span<const float> outputs);

}  // namespace crowdblend::cli
