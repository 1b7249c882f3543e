// One space's own weights over a region, with each nested space taken as a clip.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "crowdblend/buffers.hpp"
#include "crowdblend/description.hpp"

namespace crowdblend::io {

struct Box {
  Vec2 low{};
  Vec2 high{};

  float width() const { return high.x - low.x; }
  float height() const { return high.y - low.y; }
  void include(Vec2 point);
};

/// The clips' positions, with y = 0 in a `linear` space.
std::vector<Vec2> positions_of(const BlendSpaceDesc& space);
/// `points` is not empty.
Box bounds_of(std::span<const Vec2> points);
/// The centres of the cells, row by row from the top.
std::vector<Vec2> grid_over(const Box& box, std::size_t columns, std::size_t rows);
/// Throws Failure if the space is `direct` or does not build.
WeightBuffer weights_at(const BlendSpaceDesc& space, std::span<const Vec2> points);

}  // namespace crowdblend::io
