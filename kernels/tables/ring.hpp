// The tables of `angular` and `simple_directional`: clips sorted by direction, and the search for the two around an
// input.
//
// An input's two signs and its larger component give its octant. Within that, the ratio of its smaller component to its
// larger rises from 0 on the axis to 1 on the diagonal. The clips cut each octant into cells, and a cell lies between
// one pair of clips. A ratio is compared as the bits of its float, so parallel vectors agree exactly.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "crowdblend/description.hpp"
#include "kernels/tables/geometry.hpp"
#include "kernels/tables/lookup.hpp"

namespace crowdblend::detail {

inline constexpr std::size_t octant_count = 8;

/// The bits of an octant's number.
enum OctantBit : std::int32_t { x_is_negative = 1, y_is_negative = 2, y_is_larger = 4 };

struct Ring {
  /// An integer for each octant, as the bits of a float. Padded to the widest vector.
  using PerOctant = std::array<float, 16>;

  /// A clip's index twice, since a float is broadcast straight from memory.
  struct Paired {
    Paired(std::uint32_t clip) : index(clip), bits(integer_field(clip)) {}
    std::uint32_t index;
    float bits;
  };

  /// A search starts at the octant's first group of cells, and moves on for each of the `scans` that is below the
  /// ratio. Without scans, the octant is the cell.
  PerOctant first_group{};
  std::vector<PerOctant> scans;
  /// Each then halves the group. There are none unless an octant has more than eight cells.
  std::vector<Thresholds::Level> levels;

  /// Round the ring, clips take turns to be the first and the second side of a cell, so most need only one test to
  /// find their weight. Each pair is a clip that is never second and one that is never first.
  std::vector<std::array<Paired, 2>> pairs;
  /// The other clips, but for the centre.
  std::vector<std::uint32_t> unpaired;
  /// Gets the weight that the two sides do not.
  std::uint32_t rest_clip = 0;
  /// The rest clip is the centre, and never a side. Otherwise it is one of `unpaired`.
  bool has_centre = false;
  std::size_t clip_count = 0;
};

struct AngularTables {
  static constexpr std::size_t candidate_count = 3;

  /// For each cell: the slope and base that turn the ratio's arctangent into the second side's share; the radii of the
  /// first and second sides; and those two clips.
  RowTable rows;
  /// Its rest clip is the idle or, without one, the first clip of least radius.
  Ring ring;
  /// Inputs no longer than this play the rest clip alone.
  float rest_radius = near_distance;
};

/// A sector of under 180°, and one of its rows.
struct Sector {
  std::size_t row;
  Vec2 start;
  Vec2 end;
};

struct SimpleDirectionalTables {
  /// For each cell or each sector: the x and y of a, and of b, where the first side's weight is input x a and the
  /// second's b x input; the sum at which those fill 1; and the two clips, with a row of the next sector in the high
  /// half. A gap of 180° or more has zero vectors.
  RowTable rows;
  /// The cells of a sector are alike, so where there are too many for eight lanes and the sectors are not, the rows are
  /// the sectors'. Otherwise `cell_count` is 0. Padded to `register_entries`.
  std::vector<float> row_of_cell;
  std::size_t cell_count = 0;
  Ring ring;
  /// The sector after a gap, if a clip lies so little inside it that the search would leave that clip in the gap.
  std::optional<Sector> after_gap;
  /// 0 without a centre, where every clip can have weight.
  std::size_t candidate_count = 0;
};

}  // namespace crowdblend::detail
