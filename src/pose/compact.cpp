// Each component of a translation or a scale is a constant, a narrow track of 16 bits or a wide track of floats:
// whichever is the smallest that keeps it within its tolerance. Rotations always take 16 bits.
#include "src/pose/compact.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "kernels/float_mode.hpp"
#include "kernels/tables/exact.hpp"

namespace crowdblend::detail {
namespace {

/// A share of a typical bone: 0.03 mm for a person. Exporters' noise is under a third of that, and a chain of 12 joints
/// that are all this far out is still within a millimetre.
constexpr double translation_tolerance = 2e-4;
/// A share of the scale itself, chosen likewise.
constexpr double scale_tolerance = 2e-5;

/// The values that one component of one joint takes.
struct Extent {
  double low;
  double high;

  double centre() const { return (low + high) / 2; }
  double radius() const { return (high - low) / 2; }
  double least_magnitude() const { return low <= 0 && high >= 0 ? 0 : std::min(std::abs(low), std::abs(high)); }
  double most_magnitude() const { return std::max(std::abs(low), std::abs(high)); }
};

using JointExtents = std::array<Extent, pose_components>;

double exact_value(const Bank& bank, std::size_t frame, std::size_t joint, std::size_t component) {
  return bank.exact_frame(frame)[component * frame_pitch(bank.joints) + joint];
}

std::vector<JointExtents> measure_extents(const Bank& bank) {
  std::vector<JointExtents> extents(bank.joints);
  for (std::size_t frame = 0; frame < bank.frame_count; ++frame) {
    for (std::size_t joint = 0; joint < bank.joints; ++joint) {
      for (std::size_t c = 0; c < pose_components; ++c) {
        const double value = exact_value(bank, frame, joint, c);
        Extent& extent = extents[joint][c];
        extent = frame == 0 ? Extent{value, value} : Extent{std::min(extent.low, value), std::max(extent.high, value)};
      }
    }
  }
  return extents;
}

/// The length of a long bone, in the clips' units. It is the upper quartile of the joints' least distances from their
/// parents, so that neither the many finger bones nor a root that is far from the origin decide it. A single joint has
/// no bone, and gives 0.
double typical_bone(const std::vector<JointExtents>& extents) {
  std::vector<double> squares;
  for (const JointExtents& joint : extents) {
    double square = 0;
    for (std::size_t c = 0; c < first_rotation; ++c) square += joint[c].least_magnitude() * joint[c].least_magnitude();
    squares.push_back(square);
  }
  std::ranges::sort(squares);
  return squares.size() < 2 ? 0 : square_root(squares[squares.size() * 3 / 4 - 1]);
}

/// How far a stored component of a scale may be from the given one.
double tolerance_of_scale(const Extent& extent) {
  return scale_tolerance * std::clamp(1.0, extent.least_magnitude(), extent.most_magnitude());
}

void note_error(Bank& bank, std::size_t component, double error) {
  float& largest = component >= first_scale ? bank.error.scale : bank.error.translation;
  largest = std::max(largest, static_cast<float>(error));
}

/// Makes the component a constant or a track.
void classify(Bank& bank, std::size_t joint, std::size_t component, const Extent& extent, double tolerance) {
  const bool is_scale = component >= first_scale;
  const double distance_from_one = std::max(std::abs(extent.low - 1), std::abs(extent.high - 1));
  if (is_scale && distance_from_one <= tolerance) return note_error(bank, component, distance_from_one);
  if (is_scale) bank.scaled[joint / group_joints] |= joint_bit(joint);

  const auto centre = static_cast<float>(extent.centre());
  // From the rounded centre, which for a track far from 0 may be several steps from the true one.
  const double reach = std::max(extent.high - centre, centre - extent.low);
  bank.compact.constants[joint][component] = centre;
  if (reach <= tolerance) return note_error(bank, component, reach);

  Track track{static_cast<std::uint16_t>(joint), static_cast<std::uint16_t>(component), 0, 1};
  const auto step = static_cast<float>(reach / largest_short / short_unit);
  // A step that is too small for a float is 0.
  if (step == 0 || step * short_unit / 2 > tolerance) return bank.compact.wide.list.push_back(track);
  track.centre = centre;
  track.step = step;
  bank.compact.narrow.list.push_back(track);
}

void index_by_group(Tracks& tracks, std::size_t joints) {
  for (std::size_t group = 0; group <= group_count(joints); ++group) {
    const auto first = std::ranges::lower_bound(tracks.list, group * group_joints, {}, &Track::joint);
    tracks.first_of_group.push_back(static_cast<std::uint32_t>(first - tracks.list.begin()));
  }
}

void choose_tracks(Bank& bank, const std::vector<double>& tolerances) {
  const std::vector<JointExtents> extents = measure_extents(bank);
  bank.scaled.resize(group_count(bank.joints));
  bank.compact.constants.assign(frame_pitch(bank.joints), identity_joint);
  for (std::size_t joint = 0; joint < bank.joints; ++joint) {
    for (std::size_t c = 0; c < pose_components; ++c) {
      if (is_rotation(c)) continue;
      const Extent& extent = extents[joint][c];
      classify(bank, joint, c, extent, c >= first_scale ? tolerance_of_scale(extent) : tolerances[joint]);
    }
  }
  index_by_group(bank.compact.narrow, bank.joints);
  index_by_group(bank.compact.wide, bank.joints);
}

std::int16_t* shorts_of(Bank& bank, std::size_t frame) {
  return bank.compact.shorts.plane(0) + frame * bank.compact.shorts_per_frame;
}

void store_tracks(Bank& bank, std::size_t frame) {
  std::int16_t* to = shorts_of(bank, frame) + group_count(bank.joints) * group_shorts;
  for (const Track& track : bank.compact.narrow.list) {
    const double offset = exact_value(bank, frame, track.joint, track.component) - track.centre;
    const auto stored = static_cast<std::int16_t>(nearest_integer(offset / (track.step * short_unit)));
    note_error(bank, track.component, std::abs(stored * short_unit * track.step - offset));
    *to++ = stored;
  }
  for (const Track& track : bank.compact.wide.list) {
    bank.compact.floats.push_back(static_cast<float>(exact_value(bank, frame, track.joint, track.component)));
  }
}

/// The length of a joint's stored rotations. It is shorter for a joint that turns so far between two frames that their
/// difference would not fit 16 bits, which takes over 120 degrees.
double rotation_length(const Bank& bank, const std::vector<bool>& starts_clip, std::size_t joint) {
  double largest_change = 1;
  for (std::size_t frame = 1; frame < bank.frame_count; ++frame) {
    if (starts_clip[frame]) continue;
    for (std::size_t c = first_rotation; c < first_scale; ++c) {
      const double change = exact_value(bank, frame, joint, c) - exact_value(bank, frame - 1, joint, c);
      largest_change = std::max(largest_change, std::abs(change));
    }
  }
  return largest_short / largest_change;
}

void store_rotation(Bank& bank, std::size_t frame, std::size_t joint, double length) {
  std::int16_t* to = shorts_of(bank, frame) + joint / group_joints * group_shorts + joint % group_joints;
  double square = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    const std::int64_t stored = nearest_integer(exact_value(bank, frame, joint, first_rotation + i) * length);
    to[i * group_joints] = static_cast<std::int16_t>(stored);
    square += static_cast<double>(stored * stored);
  }
  double chord_square = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    const double chord =
        to[i * group_joints] / square_root(square) - exact_value(bank, frame, joint, first_rotation + i);
    chord_square += chord * chord;
  }
  // Between close unit quaternions, the angle of the turn is twice the chord.
  bank.error.rotation = std::max(bank.error.rotation, static_cast<float>(2 * square_root(chord_square)));
}

void store_rotations(Bank& bank) {
  std::vector<bool> starts_clip(bank.frame_count);
  for (const BankLeaf& leaf : bank.leaves) {
    if (leaf.intervals > 0) starts_clip[leaf.first] = true;
  }
  for (std::size_t joint = 0; joint < frame_pitch(bank.joints); ++joint) {
    const double length = rotation_length(bank, starts_clip, joint);
    for (std::size_t frame = 0; frame < bank.frame_count; ++frame) store_rotation(bank, frame, joint, length);
  }
}

}  // namespace

std::vector<double> translation_tolerances(const Bank& bank) {
  const std::vector<JointExtents> extents = measure_extents(bank);
  const double bone = typical_bone(extents);
  std::vector<double> tolerances(bank.joints);
  for (std::size_t joint = 0; joint < bank.joints; ++joint) {
    // A root that shrinks a rig in centimetres to metres moves in metres itself.
    double shrinking = 1;
    for (std::size_t c = first_scale; c < pose_components; ++c) {
      shrinking = std::min(shrinking, extents[joint][c].most_magnitude());
    }
    tolerances[joint] = translation_tolerance * bone * shrinking;
  }
  return tolerances;
}

void make_compact(Bank& bank, const std::vector<double>& tolerances) {
  assert(FloatMode::is_active() && tolerances.size() == bank.joints);
  choose_tracks(bank, tolerances);
  CompactFrames& compact = bank.compact;
  compact.shorts_per_frame = group_count(bank.joints) * group_shorts + frame_pitch(compact.narrow.list.size());
  compact.shorts = HostPlanes<std::int16_t>(1, bank.frame_count * compact.shorts_per_frame, bank.options.memory);
  compact.floats = HostVector<float>(HostAllocator<float>(bank.options.memory));
  compact.floats.reserve(bank.frame_count * compact.wide.list.size());
  store_rotations(bank);
  for (std::size_t frame = 0; frame < bank.frame_count; ++frame) store_tracks(bank, frame);
  bank.exact = {};
}

}  // namespace crowdblend::detail
