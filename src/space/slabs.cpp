#include "src/space/slabs.hpp"

#include <algorithm>

namespace crowdblend::detail {
namespace {

/// A border within one slab.
struct Crossing {
  const Border* border;
  /// At the slab's middle.
  double height;

  std::uint32_t above() const { return border->step.x > 0 ? border->left : border->right; }
  std::uint32_t below() const { return border->step.x > 0 ? border->right : border->left; }
};

std::vector<float> find_cuts(std::span<const Border> borders) {
  std::vector<float> cuts;
  for (const Border& border : borders) {
    cuts.push_back(border.from.x);
    if (std::isfinite(border.end_x)) cuts.push_back(border.end_x);
  }
  std::sort(cuts.begin(), cuts.end());
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  return cuts;
}

/// The borders that span the slab, lowest first.
std::vector<Crossing> find_crossings(std::span<const Border> borders, double low, double high) {
  const double middle = std::isinf(low) ? high - 1e6 : std::isinf(high) ? low + 1e6 : (low + high) / 2;
  std::vector<Crossing> crossings;
  for (const Border& border : borders) {
    if (std::min(border.from.x, border.end_x) > low || std::max(border.from.x, border.end_x) < high) continue;
    crossings.push_back({&border, border.from.y + (middle - border.from.x) * (border.step.y / border.step.x)});
  }
  std::stable_sort(crossings.begin(), crossings.end(), [](Crossing a, Crossing b) { return a.height < b.height; });
  return crossings;
}

/// The node that tests crossing `index`. One past the last is a border that every input is below.
std::array<float, RowTable::row_size> node_for(std::span<const Crossing> crossings, std::size_t index,
                                               std::uint32_t empty) {
  const auto region = [&](std::size_t cell) {
    if (crossings.empty()) return empty;
    return cell == 0 ? crossings[0].below() : crossings[std::min(cell, crossings.size()) - 1].above();
  };
  const float regions = integer_field(region(index) | region(index + 1) << 16);
  if (index >= crossings.size()) return {0, 1e30f, 0, regions};
  // Measured from the border's own end, so that a steep one is exact where it meets the others.
  const Border& border = *crossings[index].border;
  return {border.from.x, border.from.y, static_cast<float>(std::clamp(border.step.y / border.step.x, -1e25, 1e25)),
          regions};
}

}  // namespace

Slabs build_slabs(std::span<const Border> borders, std::uint32_t empty_region) {
  const std::vector<float> cuts = find_cuts(borders);
  std::vector<std::vector<Crossing>> crossings;
  std::vector<std::int32_t> last_keys;
  std::size_t most = 1;
  for (std::size_t slab = 0; slab <= cuts.size(); ++slab) {
    crossings.push_back(
        find_crossings(borders, slab > 0 ? cuts[slab - 1] : -infinity, slab < cuts.size() ? cuts[slab] : infinity));
    most = std::max(most, crossings.back().size());
    if (slab < cuts.size()) last_keys.push_back(ordered_key(cuts[slab]) - 1);
  }

  Slabs slabs;
  slabs.thresholds = Thresholds(last_keys);
  const std::size_t cells = std::bit_ceil(most + 1);
  for (std::size_t group = cells; group > 1; group /= 2) {
    RowTable& level = slabs.levels.emplace_back();
    for (const std::vector<Crossing>& slab : crossings) {
      for (std::size_t first = 0; first < cells; first += group)
        level.push_back(node_for(slab, first + group / 2 - 1, empty_region));
    }
  }
  return slabs;
}

}  // namespace crowdblend::detail
