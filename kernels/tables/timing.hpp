// How each leaf of a tree plays, for the Highway kernels. A leaf's position is in cycles, and grows as it plays,
// whichever way its clip runs. A one-shot's cycle is the part of its clip that it plays.
#pragma once

#include "kernels/tables/lookup.hpp"

namespace crowdblend::detail {

// The columns of each table. A kernel that needs only the first few reads no more. Those marked as integers hold an
// integer's bits.

/// What a leaf adds to the blended duration and the stride. All 0 for one that is not synced or does not play.
namespace pacing {
enum Column : std::size_t {
  seconds,   ///< Of its cycle.
  counted,   ///< 1.
  stride_x,  ///< The ground that it covers in a cycle, if it repeats.
  stride_y,
};
}  // namespace pacing

/// From a leaf's position to its time.
namespace sampling {
enum Column : std::size_t {
  duration,
  start,  ///< The share of its cycle at which it starts. A one-shot's is a share of its duration.
  slope,  ///< What a cycle adds to that: negative if it plays backwards, and 0 with no speed.
  loop,   ///< Its Loop, as a float.
};
}  // namespace sampling

/// How a leaf's position moves, and what ground that covers.
namespace moving {
enum Column : std::size_t {
  kind,      ///< An integer, of the bits below.
  own_pace,  ///< Cycles per second, if it is not synced.
  ground_x,  ///< The ground of a cycle or, for a ping-pong leaf, of the way there.
  ground_y,
  pace_fraction,  ///< An integer: the fractional part of `own_pace`, in units of 2^-32.
  turning_point,  ///< A position at which a ping-pong leaf is at its clip's start.
};
enum Kind : std::int32_t { unsynced = 1, once = 2, ping_pong = 4, synced_loop = 8 };
}  // namespace moving

/// Which events a leaf has. All are integers.
namespace eventful {
enum Column : std::size_t {
  loop_names,      ///< A bit for each name, if it loops.
  rows,            ///< Its first row of Timing::events, shifted left by `count_bits`, plus their number.
  one_shot_names,  ///< A bit for each name, if it plays once.
};
inline constexpr int count_bits = 8;
inline constexpr std::int32_t count_mask = (1 << count_bits) - 1;
}  // namespace eventful

namespace event {
enum Column : std::size_t {
  position,
  bit,       ///< An integer: that of its name.
  nearness,  ///< Within how many cycles of a loop's event a character is near it.
};
}  // namespace event

inline float value_in(const RowTable& table, std::size_t row, std::size_t column) {
  return table.rows()[row * RowTable::row_size + column];
}

inline std::uint32_t integer_at(const RowTable& table, std::size_t row, std::size_t column) {
  return std::bit_cast<std::uint32_t>(value_in(table, row, column));
}

struct Timing {
  // These have a row for each leaf.
  RowTable pacing;
  RowTable sampling;
  RowTable moving;
  RowTable eventful;
  /// A row for each place in a leaf's cycle where it passes an event. Row 0 is spare, and has no bit.
  RowTable events;

  /// The names of loops' events, as sets of bits. The names of a set are had by the very same loops, as "left" and
  /// "right" usually are, so one search finds the heaviest loop for them all.
  std::vector<std::uint32_t> name_sets;
  bool has_one_shot_events = false;
  bool has_ping_pong = false;
  bool has_one_shots = false;
  bool all_synced_loops = true;
  bool all_repeat = true;
  /// Every leaf plays forwards from offset 0, and repeats.
  bool plain = true;
};

}  // namespace crowdblend::detail
