#include "src/space/ramps.hpp"
#include "src/space/registry.hpp"
#include "src/space/validate.hpp"

namespace crowdblend::detail {
namespace {

/// The clip at each node, row by row.
Result<std::vector<std::uint32_t>> place_clips(const BlendSpaceDesc& desc, std::span<const Vec2> at,
                                               std::span<const float> columns, std::span<const float> rows) {
  std::vector<std::uint32_t> nodes(columns.size() * rows.size(), max_clips);
  // Messages use the description's own coordinates, which normalize_axes has not touched.
  std::vector<float> given_x(columns.size());
  std::vector<float> given_y(rows.size());
  for (std::uint32_t clip = 0; clip < at.size(); ++clip) {
    const std::size_t column = stop_index(columns, at[clip].x);
    const std::size_t row = stop_index(rows, at[clip].y);
    std::uint32_t& node = nodes[row * columns.size() + column];
    if (node != max_clips) {
      return space_error(desc, clip_label(desc, node) + " and " + clip_label(desc, clip) +
                                   " are both at the grid node " + to_text(desc.clips[clip].position) +
                                   "; remove one, or use triangulated");
    }
    node = clip;
    given_x[column] = desc.clips[clip].position.x;
    given_y[row] = desc.clips[clip].position.y;
  }
  const auto missing = static_cast<std::size_t>(std::find(nodes.begin(), nodes.end(), max_clips) - nodes.begin());
  if (missing == nodes.size()) return nodes;
  return space_error(desc, "bilinear needs a full grid, and no clip is at the node " +
                               to_text(Vec2{given_x[missing % columns.size()], given_y[missing / columns.size()]}) +
                               "; add one there, or use triangulated");
}

}  // namespace

Result<Tables> build_bilinear(const BlendSpaceDesc& desc, Layout& layout) {
  const std::vector<float> columns = distinct_stops(layout.positions, &Vec2::x);
  const std::vector<float> rows = distinct_stops(layout.positions, &Vec2::y);
  auto nodes = place_clips(desc, layout.positions, columns, rows);
  if (!nodes) return nodes.error();

  auto tables = std::make_shared<BilinearTables>();
  tables->nodes = *nodes;
  tables->columns =
      build_ramps(columns, [](std::size_t low, std::size_t) { return integer_field(static_cast<std::uint32_t>(low)); });
  const std::size_t cells_across = tables->columns.table.size();
  tables->rows = build_ramps(rows, [&](std::size_t low, std::size_t) {
    return integer_field(static_cast<std::uint32_t>(low * cells_across));
  });

  const auto node = [&](std::size_t column, std::size_t row) {
    return tables->nodes[std::min(row, rows.size() - 1) * columns.size() + std::min(column, columns.size() - 1)];
  };
  for (std::size_t row = 0; row < tables->rows.table.size(); ++row) {
    for (std::size_t column = 0; column < cells_across; ++column) {
      tables->cells.push_back(
          clips_field(node(column, row), node(column + 1, row), node(column, row + 1), node(column + 1, row + 1)));
    }
  }
  tables->cells.resize(std::max(tables->cells.size(), register_entries));
  return Tables(std::move(tables));
}

}  // namespace crowdblend::detail
