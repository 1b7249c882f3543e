// The kernels of a frame that keep time. docs/frame.md has their design. Counts are a multiple of stage_block. A plane
// that is optional is null where the crowd has no use for it.
#pragma once

#include <span>
#include <string>

#include "crowdblend/crowd.hpp"
#include "kernels/stages.hpp"

namespace crowdblend::detail {

/// The last step of a fade or a one-shot also takes up this much rounding of those before, so that it ends on time.
inline constexpr float end_slack = 4e-6f;
/// Loops report an event only if together they have this share of the weight.
inline constexpr float least_audible = 0.05f;

/// The `timing` of the reference kernels. The Highway kernels take a Timing.
struct GivenTiming {
  std::span<const Leaf> leaves;
  std::span<const std::string> event_names;
};

/// The clips that each character holds.
struct Slots {
  /// The leaf in each slot. Optional: without it, there is a slot for each leaf.
  Planes<const std::uint32_t> clips;
  std::size_t count;
};

/// The time that passes for each character's clips.
struct Tick {
  float dt;
  /// Optional. An invalid one counts as 1.
  const float* rates = nullptr;
  /// Optional. No time passes where this is positive.
  const float* held = nullptr;
};

/// The planes in which ClockKernels::advance tells `move` what the shared clocks did. A step is the cycles of this
/// update, and a pace is those of a second at rate 1.
enum SharedMove : std::size_t {
  phase_before,
  /// Of the current state's synced loops. In a fade the step is the common one, but the pace is still the state's own.
  loop_step,
  loop_pace,
  /// These three are written only if there is a progress.
  progress_before,
  one_shot_step,
  one_shot_pace,
  /// Of the synced loops of outgoing states. Written only if there are states.
  outgoing_step,
  shared_move_planes,
};

/// What the outgoing states' synced loops need to stay in step.
struct Outgoing {
  /// As in FadePlanes.
  Planes<const float> leaving;
  const float* states;
  const float* shares;
  /// As in SlotClocks.
  Planes<const float> slot_paces;
  /// For each state, 1 if it has a synced loop and otherwise 0. Padded to `register_entries`.
  std::span<const float> state_has_loops;
};

/// The clocks that a character's synced leaves share.
struct SharedClocks {
  /// Each slot's weight within the current state.
  Planes<const float> mix;
  float* phases;
  float* durations;

  // The rest is optional.

  float* progress = nullptr;
  /// The local movement to match. Its x is optional too.
  PlanePair<const float> movement{};
  StrideMatching stride{};
  /// Written, as SharedMove says. There must be these if there is a progress or `outgoing`.
  Planes<float> moves{};
  Outgoing outgoing{};
};

/// The planes of a count of seconds. They are an integer and a fraction, so that a day of them is as exact as one.
enum SecondsPlane : std::size_t { whole_seconds, part_of_second, seconds_planes };

/// The clock of a character's current state. From it, a leaf that is not synced finds its position when it gets a slot.
struct StateClock {
  /// The phase at which the state's loops started.
  const float* entry_phases;
  /// Since it was last entered or restarted, which is how long its one-shots have played.
  Planes<float> seconds;
  /// Optional: how long its loops had played by then, which is 0 unless it was entered while it was fading out.
  Planes<const float> earlier_seconds;
};

/// The positions that each slot went between in one update. `to` is not folded.
struct Ways {
  Planes<float> from;
  Planes<float> to;
};

/// What moves with each slot's own position in its cycle.
struct SlotClocks {
  /// As the frame shows them.
  Planes<const float> weights;
  Planes<const float> moves;
  bool has_progress;

  // The rest is optional.

  /// In cycles. In a slot that has just been given to a leaf it is no_value, and follows from `state_clock`.
  Planes<float> positions;
  StateClock state_clock;
  /// These come together: the first two as in FadePlanes, and the pace that each slot had when its state was last the
  /// current one.
  const float* shares;
  Planes<const float> leaving;
  Planes<float> slot_paces;
  Planes<float> root_motion;
  /// Written.
  Ways ways;
};

/// Bits for each name of an event. The last two carry a character's side of an event from one loop to the next, which
/// may place it a little differently.
enum EventPlane : std::size_t { events_passed, events_near, events_behind, event_planes };

struct EventPlanes {
  /// As the frame shows them.
  Planes<const float> weights;
  Ways ways;
  Planes<std::uint32_t> bits;
};

struct ClockKernels {
  /// Moves the phase and the progress.
  void (*advance)(const void* timing, const Tick& tick, const Slots& slots, const SharedClocks& clocks,
                  std::size_t count);
  /// Then moves each slot.
  void (*move)(const void* timing, const Tick& tick, const Slots& slots, const SlotClocks& clocks, std::size_t count);
  /// Then writes the events that loops passed. It also lists, in `one_shots`, some characters among which are all whose
  /// one-shots passed any, and returns their number.
  std::size_t (*events)(const void* timing, const Slots& slots, const EventPlanes& planes, std::size_t count,
                        std::uint32_t* one_shots);
  /// For one slot, from positions in cycles and the indices of leaves.
  void (*times)(const void* timing, const float* positions, const std::uint32_t* clips, std::size_t count,
                float* times);
};

/// A cross-fade between states. The frame's weight for a slot is its mix times the current state's share, or else what
/// is left of an outgoing state's.
struct FadePlanes {
  std::size_t slots;
  Planes<const float> mix;
  Planes<float> weights;
  /// Whole numbers, as floats.
  const float* states;
  float* shares;
  /// Within one update: the `growth` is what the share grows by, and `leaving` has the weights of the outgoing slots.
  float* growth;
  Planes<float> leaving;
};

struct FadeKernels {
  /// Lists the characters whose wanted state is valid and not their current one, and returns how many there are.
  std::size_t (*changes)(const float* wanted, const float* states, std::size_t state_count, std::size_t count,
                         std::uint32_t* changed);
  /// Before the mix changes: writes `growth` and `leaving`. `fades` has the seconds of each state, and is padded to
  /// `register_entries`.
  void (*begin)(const float* fades, std::size_t state_count, float dt, const FadePlanes& planes, std::size_t count);
  /// Grows the shares and writes the weights. With `waits`, a state whose mix is empty has no slot yet, and stays.
  void (*finish)(const FadePlanes& planes, bool waits, std::size_t count);
};

}  // namespace crowdblend::detail
