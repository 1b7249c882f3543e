#pragma once

#include <optional>

#include "kernels/tables/lookup.hpp"
#include "kernels/tables/ring.hpp"

namespace crowdblend::detail {

struct SimpleDirectionalTables {
  /// For each sector: its start's x and y, its end's, their cross product, and its sides. A gap of 180° or more has
  /// zero vectors.
  RowTable sectors;
  Ring ring;
  std::optional<std::uint32_t> centre;
  std::size_t clip_count = 0;
  /// 0 without a centre, where every clip can have weight.
  std::size_t candidate_count = 0;
};

}  // namespace crowdblend::detail
