// The gradient bands of `freeform_cartesian` and `freeform_directional`.
#pragma once

#include <cstdint>
#include <numbers>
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

/// Angles are in steps, 2^32 to the turn.
inline constexpr double steps_per_radian = 0x1p31 / std::numbers::pi;

struct PolarClip {
  std::uint32_t index;
  /// Steps from the x axis.
  std::int32_t direction;
  float radius;
  /// At an angle of a steps from the clip, its band with the centre ends at radius + widening * a^2.
  float widening;
};

/// For a clip's bands, u is the angle from it to the input in steps, and v the input's length less its radius.
struct FreeformDirectionalTables : BandTables {
  std::vector<PolarClip> off_centre;
  /// The clips at the origin.
  std::vector<std::uint32_t> centres;
};

}  // namespace crowdblend::detail
