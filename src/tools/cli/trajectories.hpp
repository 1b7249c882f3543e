// The --trajectory option of `replay` and `plot`.
#pragma once

#include <span>

#include "src/tools/cli/commands.hpp"
#include "src/tools/cli/replay_rows.hpp"
#include "src/tools/recordings/trajectory.hpp"

namespace crowdblend::cli {

/// Reads the file, and says on standard error how it was read. `rate_column` is empty for none.
io::Trajectories load_trajectories(const TrajectoryArgs& args, const std::string& rate_column = {});

/// Whether the file says for any sample which way they face.
bool has_facings(const io::Trajectories& walkers);

/// Gives each sample without a facing the one that `following` turns to, from the person's sample before.
void complete_facings(io::Trajectories& walkers, const Following& following);

/// Adds a row for each sample, in the order of the file. With two `movement` parameters they get the world velocity,
/// and with one it gets the speed. The first parameter is otherwise `state`, and the others are 0. A recording with
/// facings gets those of the samples.
void add_samples(const io::Trajectories& walkers, std::span<const Parameter> movement, std::size_t state,
                 Recording& recording);

/// People, frames, each clip's share and the largest change of a weight, from what replay_rows() gave.
std::string summarize(const BlendTree& tree, const Recording& recording, const ReplayOutputs& layout,
                      std::span<const float> outputs);

}  // namespace crowdblend::cli
