#pragma once

#include <cstdint>
#include <vector>

#include "kernels/tables/geometry.hpp"

namespace crowdblend::detail {

/// An upper limit on a clip's raw weight: base + per_u * u + per_v * v.
struct Band {
  float per_u;
  float per_v;
  float base;
};

/// An input at which the float bands would miss the formula, with the formula's weights that are not 0.
struct Pin {
  struct Weight {
    std::uint32_t clip;
    float weight;
  };

  Vec2 input;
  std::vector<Weight> weights;
};

/// For `freeform_cartesian`, (u, v) is the input itself.
struct BandTables {
  std::vector<Vec2> positions;
  std::vector<Band> bands;
  /// Clip i has the bands from first_band[i] up to first_band[i + 1].
  std::vector<std::uint32_t> first_band{0};
  std::vector<Pin> pins;
  /// Some band is too steep for floats to give the formula's value on an axis, so inputs there are redone in double.
  bool steep = false;
  /// For that: each band as 1 - gradient . (the input's offset from the clip), with angles in radians.
  std::vector<Point> exact_gradients;
};

}  // namespace crowdblend::detail
