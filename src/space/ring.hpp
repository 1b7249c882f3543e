// Sorting clips into a ring.
#pragma once

#include <optional>
#include <span>

#include "crowdblend/description.hpp"
#include "kernels/tables/ring.hpp"

namespace crowdblend::detail {

/// Which of its two sectors holds a clip's own direction.
enum class SectorOwns { start, end };

/// The ring of the clips that are off the origin and at least `min_radius` from it. If there are none, `centre`
/// stands in as the only member, so that kernels need no case for an empty ring.
Ring build_ring(std::span<const Vec2> positions, double min_radius, std::optional<std::uint32_t> centre,
                SectorOwns owns);

}  // namespace crowdblend::detail
