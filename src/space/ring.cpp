#include "src/space/ring.hpp"

#include <algorithm>
#include <bit>

#include "kernels/tables/geometry.hpp"
#include "kernels/tables/tolerances.hpp"

namespace crowdblend::detail {
namespace {

/// An integer that rises with the angle from -pi to pi. It is made of the slope's bits, so parallel vectors get the
/// same key, and directions near an axis keep their full precision.
std::int32_t direction_key(Vec2 p) {
  const std::int32_t in_quadrant = std::bit_cast<std::int32_t>(std::abs(p.y / p.x)) >> 1;
  const std::int32_t in_half = std::signbit(p.x) ? Ring::half_turn_key - in_quadrant : in_quadrant;
  return std::signbit(p.y) ? -in_half : in_half;
}

/// The least key in the sector that starts at `p`. The direction (-1, 0) has two keys, by the sign of its zero, and
/// both must fall on the same side.
std::int32_t first_key(Vec2 p, SectorOwns owns) {
  const std::int32_t key = direction_key(p);
  const bool on_seam = std::abs(key) == Ring::half_turn_key;
  if (owns == SectorOwns::start) return on_seam ? Ring::half_turn_key : key;
  return (on_seam ? -Ring::half_turn_key : key) + 1;
}

bool same_direction(Vec2 a, Vec2 b) {
  constexpr double tangent = min_clip_angle * (1 + min_clip_angle * min_clip_angle / 3);
  return std::abs(cross(a, b)) < tangent * dot(a, b);
}

}  // namespace

Ring build_ring(std::span<const Vec2> positions, double min_radius, std::optional<std::uint32_t> centre,
                SectorOwns owns) {
  Ring ring;
  for (std::uint32_t clip = 0; clip < positions.size(); ++clip) {
    if (clip == centre) continue;
    const double radius = length(positions[clip]);
    const auto taken = [&](std::uint32_t other) { return same_direction(positions[other], positions[clip]); };
    const bool member = radius > 0 && radius >= min_radius && std::none_of(ring.clips.begin(), ring.clips.end(), taken);
    (member ? ring.clips : ring.left_out).push_back(clip);
  }
  if (ring.clips.empty()) ring.clips.push_back(centre.value_or(0));

  const auto key = [&](std::uint32_t clip) { return first_key(positions[clip], owns); };
  std::sort(ring.clips.begin(), ring.clips.end(), [&](std::uint32_t a, std::uint32_t b) { return key(a) < key(b); });
  const std::int64_t shift = std::int64_t{INT32_MIN} - key(ring.clips[0]);
  std::vector<std::int32_t> last_keys;
  for (std::size_t s = 1; s < ring.clips.size(); ++s) {
    last_keys.push_back(static_cast<std::int32_t>(key(ring.clips[s]) + shift - 1));
  }
  ring.key_shift = static_cast<std::int32_t>(shift);
  ring.thresholds = Thresholds(last_keys);
  return ring;
}

}  // namespace crowdblend::detail
