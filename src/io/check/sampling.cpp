#include "src/io/check/sampling.hpp"

#include <algorithm>

#include "crowdblend/evaluate.hpp"
#include "src/io/text/failure.hpp"

namespace crowdblend::io {

void Box::include(Vec2 point) {
  low = {std::min(low.x, point.x), std::min(low.y, point.y)};
  high = {std::max(high.x, point.x), std::max(high.y, point.y)};
}

std::vector<Vec2> positions_of(const BlendSpaceDesc& space) {
  std::vector<Vec2> positions;
  for (const ClipDesc& clip : space.clips) {
    positions.push_back({clip.position.x, space.algorithm == Algorithm::linear ? 0 : clip.position.y});
  }
  return positions;
}

Box bounds_of(std::span<const Vec2> points) {
  Box box{points[0], points[0]};
  for (const Vec2 point : points) box.include(point);
  return box;
}

std::vector<Vec2> grid_over(const Box& box, std::size_t columns, std::size_t rows) {
  const auto part = [](std::size_t cell, std::size_t cells) {
    return (static_cast<float>(cell) + 0.5f) / static_cast<float>(cells);
  };
  std::vector<Vec2> points;
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t column = 0; column < columns; ++column) {
      points.push_back({box.low.x + part(column, columns) * box.width(), box.high.y - part(row, rows) * box.height()});
    }
  }
  return points;
}

WeightBuffer weights_at(const BlendSpaceDesc& space, std::span<const Vec2> points) {
  BlendSpaceDesc flat = space;
  for (ClipDesc& clip : flat.clips) clip.space = nullptr;
  WeightBuffer weights(flat.clips.size(), points.size());
  value_of(evaluate(value_of(BlendSpace::build(flat)), {{points, &Vec2::x}, {points, &Vec2::y}}, weights.view()));
  return weights;
}

}  // namespace crowdblend::io
