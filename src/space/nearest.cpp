#include "kernels/tables/nearest.hpp"

#include <algorithm>

#include "kernels/highway/spaces/careful.hpp"
#include "kernels/tables/geometry.hpp"
#include "src/space/registry.hpp"

namespace crowdblend::detail {

Result<Tables> build_nearest(const BlendSpaceDesc&, Layout& layout) {
  auto tables = std::make_shared<NearestTables>();
  const std::vector<Vec2>& at = tables->positions = layout.positions;
  tables->origin_clip = highway::careful_nearest(at, {});
  double largest = 0;
  const std::vector<std::uint32_t> firsts = first_in_each_place(at);
  for (std::uint32_t clip = 0; clip < at.size(); ++clip) {
    if (std::binary_search(firsts.begin(), firsts.end(), clip)) {
      tables->sites.push_back({at[clip], static_cast<float>(dot(at[clip], at[clip]) / 2), clip});
    } else {
      tables->left_out.push_back(clip);
    }
    largest = std::max(largest, length(at[clip]));
  }
  tables->error_per_input = static_cast<float>(0x1p-21 * largest);
  tables->error_base = static_cast<float>(0x1p-22 * largest * largest + 1e-29);
  return Tables(std::move(tables));
}

}  // namespace crowdblend::detail
