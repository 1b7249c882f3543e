// Generated rigs with the traits of real ones: a person 1.75 m tall, in metres, with chains 12 joints deep. Most
// rotations move and few translations do, and what stands still carries an exporter's rounding noise.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bench/matrix_plain.hpp"

namespace crowdblend::bench {

struct RigDesc {
  /// On each hand, of three joints each. 3 make 41 joints in all, and 5 make 53.
  std::size_t fingers = 5;
  /// The joints whose translations move: the hips, and then others spread over the rig.
  std::size_t moving_translations = 1;
  /// Whether every third joint has an animated scale that differs along each axis.
  bool scaled = false;
  std::size_t clips = 24;
  std::size_t seconds = 1;

  auto operator<=>(const RigDesc&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is the compiler's own
};

/// Seeded. The joints are in depth-first order, and the clips have 30 frames a second.
PlainModel generate_rig(const RigDesc& desc);

/// The `count` joints that have the fewest ancestors, in rising order.
std::vector<std::uint32_t> innermost_joints(const PlainModel& rig, std::size_t count);

}  // namespace crowdblend::bench
