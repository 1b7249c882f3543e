// Which planes a crowd has. A field that its tree and settings do not need has none.
#pragma once

#include "src/crowd/holder.hpp"

namespace crowdblend::detail {

/// The planes of one field of a character.
struct Field {
  std::size_t first = 0;
  std::size_t count = 0;

  std::size_t end() const { return first + count; }
  Field part(std::size_t offset, std::size_t planes) const { return {first + offset, planes}; }
  explicit operator bool() const { return count > 0; }
};

/// Stands for a progress of 0, since 0 itself means that none is wanted.
inline constexpr float least_wanted_progress = 1e-30f;

inline bool matches_stride(const CrowdDesc& desc) { return desc.stride.lowest != 1 || desc.stride.highest != 1; }

/// All that is known of a character, as 4-byte values. The order is that of docs/snapshots.md, so it is fixed.
/// docs/frame.md says how they work together.
struct Fields {
  Fields(const Tree& tree, const CrowdDesc& desc, const SlotPlan& plan);

  /// As they were set.
  Field parameters;
  Field smoothed_parameters;
  Field facing;
  /// 1 until the first update, then 0.
  Field fresh;
  /// Of each slot, as the frame shows them.
  Field weights;
  /// Of each slot's spring.
  Field rates;
  Field phase;
  Field duration;
  /// Integers. If slots change hands, these and the times are the slots', and there are no active weights.
  Field active_clips;
  Field active_weights;
  Field active_times;

  // kernels/clocks.hpp and kernels/slots.hpp say more of each of the rest.

  Field own_rate;
  Field progress;
  /// 1 from Crowd::restart() until the next update.
  Field restarting;
  /// Of each slot, in cycles. Where every leaf simply follows the phase, there are none.
  Field positions;
  /// These two, and `earlier_seconds`, are the StateClock.
  Field entry_phase;
  Field state_seconds;
  Field state;
  Field share;
  /// Of each slot.
  Field mix;
  Field slot_paces;
  /// For each state, the sum of its mix when it was last left. Only where that need not be 1.
  Field mix_sums;
  Field lagging;
  Field root_motion;
  Field events;
  /// Of each leaf.
  Field times;

  // Snapshots before version 3 end here.

  Field earlier_seconds;
  /// For each slot of an outgoing state: that state's `entry_phase`, and the seconds that its loops had played when
  /// `state_seconds` last started.
  Field left_phases;
  Field left_seconds;
  /// From Crowd::set_progress() until the next update, that progress or at least `least_wanted_progress`. Otherwise 0.
  Field wanted_progress;

  /// The leaf in each slot, which is another name for `active_clips`. There are none if each leaf has its own slot.
  Field slot_leaves;

  std::size_t values() const { return wanted_progress.end(); }
  Field left_seconds_of(std::size_t slot) const { return left_seconds.part(slot * seconds_planes, seconds_planes); }
  /// Each slot's weight within the current state. Without states, that is all of it.
  Field mix_or_weights() const { return mix ? mix : weights; }
  /// Whether anything follows from how far each slot moves.
  bool moves_slots() const { return positions || root_motion || events; }
};

/// The planes that one run of a frame needs, and that do not outlast it.
struct ScratchFields {
  ScratchFields(const Tree& tree, const CrowdDesc& desc, const SlotPlan& plan, const Fields& fields);

  // These last for a weighed run.

  /// The movement once it is local, and then once it is shaped.
  Field local;
  Field shaped;
  /// For one step at a time.
  Field spare;
  /// For Holder::weigh_ahead().
  Field weighing;

  // These last for one of the runs that make it up, and are counted from 0 again.

  Field targets;
  Field growth;
  Field leaving;
  /// As SharedMove.
  Field moves;
  /// As Ways.
  Field ways_from;
  Field ways_to;
  /// Integers: the events of one-shots whose fade out ends in this update.
  Field last_events;

  /// The most characters in each.
  std::size_t weighed_run;
  std::size_t run;

  /// Floats from one plane to the next. One more cache line keeps the planes in different sets of the cache.
  static std::size_t pitch_for(std::size_t characters) { return characters + 16; }
  std::size_t run_floats() const { return pitch_for(run) * last_events.end(); }
  /// The weighed run in a crowd with room for so many characters. A long one is at most a third of the crowd, so that
  /// scratch stays a small part of its memory.
  std::size_t weighed_run_in(std::size_t room) const {
    const std::size_t third = (room / max_block + 2) / 3 * max_block;
    return std::min(weighed_run, std::max(third, playing_run));
  }
  std::size_t floats(std::size_t room) const { return run_floats() + pitch_for(weighed_run_in(room)) * weighing.end(); }
};

}  // namespace crowdblend::detail
