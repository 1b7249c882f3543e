// Clips sorted by direction. Sector s runs anticlockwise from clips[s] to the next clip.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/tables/lookup.hpp"

namespace crowdblend::detail {

struct Ring {
  /// The direction key of (-1, 0); keys run from minus this to plus this.
  static constexpr std::int32_t half_turn_key = 0x7F800000;

  /// Never empty.
  std::vector<std::uint32_t> clips;
  /// Clips that are neither on the ring nor its centre.
  std::vector<std::uint32_t> left_out;
  /// Added to a key, with wrapping, so that sector 0 starts at the least integer.
  std::int32_t key_shift = 0;
  /// The last shifted key of each sector but the last.
  Thresholds thresholds;

  std::uint32_t end_of(std::size_t sector) const { return clips[(sector + 1) % clips.size()]; }
  /// The clips at a sector's start and end, as a field of its row.
  float sides(std::size_t sector) const { return clips_field(clips[sector], end_of(sector)); }
};

}  // namespace crowdblend::detail
