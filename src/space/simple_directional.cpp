#include "kernels/tables/simple_directional.hpp"

#include "kernels/tables/geometry.hpp"
#include "src/space/registry.hpp"
#include "src/space/ring.hpp"
#include "src/space/validate.hpp"

namespace crowdblend::detail {
namespace {

/// No more than any kernel finds for a x b, so that the centre gets exactly 0 on a clip.
float kernel_cross(Vec2 a, Vec2 b) {
  const float rounded = a.y * b.x;
  const float fused = std::fma(-a.y, b.x, rounded) - std::fma(-a.x, b.y, rounded);
  return std::max(0x1p-126f, std::min(fused, static_cast<float>(cross(a, b))));
}

}  // namespace

Result<Tables> build_simple_directional(const BlendSpaceDesc& desc, Layout& layout) {
  const std::vector<Vec2>& at = layout.positions;
  auto tables = std::make_shared<SimpleDirectionalTables>();
  for (std::uint32_t clip = 0; clip < at.size(); ++clip) {
    if (at[clip] != Vec2{}) continue;
    if (tables->centre) {
      return space_error(desc, clip_label(desc, *tables->centre) + " and " + clip_label(desc, clip) +
                                   " are both at (0, 0), and simple_directional takes one centre; remove or move one");
    }
    tables->centre = clip;
  }
  tables->clip_count = at.size();
  tables->candidate_count = tables->centre ? 3 : 0;

  const Ring& ring = tables->ring = build_ring(at, 0, tables->centre, SectorOwns::end);
  for (std::size_t s = 0; s < ring.clips.size(); ++s) {
    const Vec2 start = at[ring.clips[s]];
    const Vec2 end = at[ring.end_of(s)];
    if (cross(start, end) > 0) {
      tables->sectors.push_back({start.x, start.y, end.x, end.y, kernel_cross(start, end), ring.sides(s)});
    } else {
      tables->sectors.push_back({0, 0, 0, 0, 1, ring.sides(s)});
    }
  }
  return Tables(std::move(tables));
}

}  // namespace crowdblend::detail
