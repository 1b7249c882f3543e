#include "kernels/tables/nearest.hpp"

#include <algorithm>

#include "kernels/highway/careful.hpp"
#include "kernels/tables/geometry.hpp"
#include "src/space/registry.hpp"

namespace crowdblend::detail {

Result<Tables> build_nearest(const BlendSpaceDesc&, Layout& layout) {
  auto tables = std::make_shared<NearestTables>();
  const std::vector<Vec2>& at = tables->positions = layout.positions;
  tables->clip_count = at.size();
  tables->origin_clip = highway::careful_nearest(at, {});
  double largest = 0;
  for (const std::uint32_t clip : first_in_each_place(at)) {
    // The small constant keeps an idle clip from always scoring 0, which the kernel cannot tag.
    const double base = dot(at[clip], at[clip]) / 2 + 1e-30;
    tables->sites.push_back({at[clip], static_cast<float>(base), static_cast<std::int32_t>(clip)});
    largest = std::max(largest, length(at[clip]));
  }
  tables->error_per_input = static_cast<float>(0x1p-21 * largest);
  tables->error_base = static_cast<float>(0x1p-22 * largest * largest + 1e-29);
  return Tables(std::move(tables));
}

}  // namespace crowdblend::detail
