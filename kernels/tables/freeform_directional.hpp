#pragma once

#include <numbers>

#include "kernels/tables/bands.hpp"

namespace crowdblend::detail {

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
