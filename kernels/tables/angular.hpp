#pragma once

#include "kernels/tables/lookup.hpp"
#include "kernels/tables/ring.hpp"
#include "kernels/tables/tolerances.hpp"

namespace crowdblend::detail {

struct AngularTables {
  static constexpr std::size_t candidate_count = 3;

  /// For each sector: its start's x and y; its start's and end's radii; what turns the measured angle into 0 to 1; its
  /// sides.
  RowTable sectors;
  Ring ring;
  /// No sector is wider than a quarter turn, so the kernel measures half angles.
  bool narrow = false;
  bool has_idle = false;
  /// Gets what the ring does not: the idle clip or, without one, the first of least radius.
  std::uint32_t rest_clip = 0;
  /// Inputs no longer than this play the rest clip alone.
  float rest_radius = near_distance;
};

}  // namespace crowdblend::detail
