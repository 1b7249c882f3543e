// Interpolation in a grid: a node's weight is that of its column times that of its row.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/spaces/ramps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// The columns' weights wait in the planes of the last row, which is multiplied last.
void dense(const BilinearTables& tables, InputRun run, Planes<float> weights) {
  const std::size_t width = tables.columns.ramps.size();
  const std::uint32_t* last_row = tables.nodes.data() + tables.nodes.size() - width;
  for (std::size_t i = 0; i < run.count; i += block) {
    StopWeights columns(run[i].x);
    const std::uint32_t* node = last_row;
    for (const Ramp& ramp : tables.columns.ramps) store(weights[*node++] + i, columns.next(ramp));

    StopWeights rows(run[i].y);
    node = tables.nodes.data();
    for (const Ramp& ramp : tables.rows.ramps) {
      const Floats row = rows.next(ramp);
      for (std::size_t column = 0; column < width; ++column) {
        store_output(weights[*node++] + i, load(weights[last_row[column]] + i) * row);
      }
    }
  }
}

void sparse(const BilinearTables& tables, InputRun run, ClipWeights out) {
  Column<float> across;
  Column<float> up;
  Column<float> column;
  Column<float> row_start;
  find_ramps(tables.columns, run.x, run.count, across, column);
  find_ramps(tables.rows, run.y, run.count, up, row_start);
  const std::size_t cell_count = tables.columns.table.size() * tables.rows.table.size();
  for (std::size_t i = 0; i < run.count; i += block) {
    const Floats corners = look_up(tables.cells.data(), cell_count, bits_of(row_start[i]) + bits_of(column[i]));
    store(out.clips[0] + i, packed_clip<0>(corners));
    store(out.clips[1] + i, packed_clip<1>(corners));
    store(out.clips[2] + i, packed_clip<2>(corners));
    store(out.clips[3] + i, packed_clip<3>(corners));
    store(out.weights[0] + i, (1.0f - across[i]) * (1.0f - up[i]));
    store(out.weights[1] + i, across[i] * (1.0f - up[i]));
    store(out.weights[2] + i, (1.0f - across[i]) * up[i]);
    store(out.weights[3] + i, across[i] * up[i]);
  }
}

constexpr AlgorithmKernels bilinear_entry = sparse_kernels<BilinearTables, dense, sparse>;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> bilinear = CROWDBLEND_PER_TARGET(bilinear_entry);
}  // namespace crowdblend::detail::highway
#endif
