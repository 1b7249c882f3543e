#pragma once

#include <cstdint>
#include <vector>

#include "crowdblend/description.hpp"

namespace crowdblend::detail {

/// The first clip in one place. Its score, base - input . position, orders sites as their distances do.
struct Site {
  Vec2 position;
  float base;
  std::uint32_t clip;
};

struct NearestTables {
  static constexpr std::size_t candidate_count = 1;

  std::vector<Site> sites;
  std::vector<Vec2> positions;
  /// Clips in the place of an earlier one.
  std::vector<std::uint32_t> left_out;
  std::uint32_t origin_clip = 0;
  /// Rounding moves the difference of two scores by at most error_base + error_per_input * (|x| + |y|).
  float error_base = 0;
  float error_per_input = 0;
};

}  // namespace crowdblend::detail
