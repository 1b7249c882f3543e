// What happens to one character when it starts, changes state, restarts or is given a phase, and when a one-shot passes
// an event. These are rare, so they are bookkeeping on single values, and the same for every kernel. They expect a
// FloatMode.
#pragma once

#include "src/crowd/row.hpp"

namespace crowdblend::detail {

/// Before its first update.
void start_character(const CharacterRow& row);

/// Into the state that its parameter names, which is valid and not the current one.
void change_state(const CharacterRow& row);

void restart_character(const CharacterRow& row);

/// To the progress that Crowd::set_progress() left for it.
void jump_to_wanted_progress(const CharacterRow& row);

/// Also moves the slots that follow the phase, but not their times.
void jump_to_phase(const CharacterRow& row, float phase);

/// The bits of the events that the character's one-shots passed on `ways`, which start at this character. Of the
/// one-shots in one playing of a state that have a name, only the heaviest reports it.
std::uint32_t one_shot_events(const CharacterRow& row, const Ways& ways);

/// The same for the outgoing one-shots, in the `seconds` that are left of a fade which ends in this update. They have
/// no weight once it is done, and may have lost their slots, so this comes first. `ways` is scratch.
std::uint32_t last_one_shot_events(const CharacterRow& row, float seconds, const Ways& ways);

}  // namespace crowdblend::detail
