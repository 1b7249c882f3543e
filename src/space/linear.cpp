#include "src/space/ramps.hpp"
#include "src/space/registry.hpp"

namespace crowdblend::detail {

Result<Tables> build_linear(const BlendSpaceDesc&, Layout& layout) {
  const std::vector<float> stops = distinct_stops(layout.positions, &Vec2::x);
  auto tables = std::make_shared<LinearTables>();
  tables->clips.assign(stops.size(), max_clips);
  for (std::uint32_t clip = 0; clip < layout.positions.size(); ++clip) {
    std::uint32_t& owner = tables->clips[stop_index(stops, layout.positions[clip].x)];
    if (owner == max_clips) {
      owner = clip;
    } else {
      tables->left_out.push_back(clip);
    }
  }
  tables->axis = build_ramps(
      stops, [&](std::size_t low, std::size_t high) { return clips_field(tables->clips[low], tables->clips[high]); });
  return Tables(std::move(tables));
}

}  // namespace crowdblend::detail
