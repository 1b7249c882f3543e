// The thresholds of the algorithms' definitions.
#pragma once

namespace crowdblend::detail {

/// Points at most this far apart are in one place. As a float it is just under 1e-4, so "at most" is "under 1e-4".
inline constexpr float near_distance = 1e-4f;

/// Radians. Of clips whose directions are closer than this, only the first is on a ring.
inline constexpr double min_clip_angle = 1e-4;

}  // namespace crowdblend::detail
