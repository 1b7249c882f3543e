// Makes one `states` space of a Unity layer's or a Godot state machine's states.
#pragma once

#include <vector>

#include "crowdblend/description.hpp"
#include "src/io/collector.hpp"

namespace crowdblend::io {

struct EngineState {
  /// A leaf or a nested space. Its `fade` is set from `fades`.
  ClipDesc clip{};
  /// The seconds of each transition that leads into the state.
  std::vector<float> fades{};
  /// The engine plays nothing in it. A duration of 0 does not tell, since a held pose has that too.
  bool is_empty = false;
};

/// Throws Failure past max_clips. For a reader that would rather not convert so many first.
void check_state_count(std::size_t count);

/// `states` are in the order of their numbers, with the one that the engine starts in first. Call it while `collector`
/// converts a tree, which gets a note for each fade that had to be chosen. Throws Failure past max_clips.
BlendSpaceDesc states_space(std::vector<EngineState> states, Collector& collector);

}  // namespace crowdblend::io
