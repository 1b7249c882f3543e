// Posing a crowd one joint at a time, in double. Each output samples its own ancestors again, so nothing is stored.
#include "kernels/posing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/reference/joint.hpp"

namespace crowdblend::detail::reference {
namespace {

using Matrix3x4 = std::array<double, 12>;

/// The tracks of one joint.
std::span<const Track> tracks_of(const Tracks& tracks, std::size_t joint) {
  return {std::ranges::lower_bound(tracks.list, joint, {}, &Track::joint),
          std::ranges::upper_bound(tracks.list, joint, {}, &Track::joint)};
}

/// The rotation has the length that it is stored with.
Joint stored_joint(const Bank& bank, std::size_t frame, std::size_t joint) {
  Joint values{};
  if (!bank.is_compact()) {
    const float* first = bank.exact_frame(frame) + joint;
    for (std::size_t c = 0; c < pose_components; ++c) values[c] = first[c * frame_pitch(bank.joints)];
    return values;
  }
  const CompactFrames& compact = bank.compact;
  std::ranges::copy(compact.constants[joint], values.begin());
  const std::int16_t* rotation = bank.compact_frame(frame) + joint / group_joints * group_shorts + joint % group_joints;
  for (std::size_t i = 0; i < 4; ++i) values[first_rotation + i] = rotation[i * group_joints];
  const std::int16_t* narrow = bank.compact_frame(frame) + group_count(bank.joints) * group_shorts;
  for (const Track& track : tracks_of(compact.narrow, joint)) {
    values[track.component] = track.centre + track.step * short_unit * narrow[&track - compact.narrow.list.data()];
  }
  const float* wide = compact.floats.data() + frame * compact.wide.list.size();
  for (const Track& track : tracks_of(compact.wide, joint)) {
    values[track.component] = wide[&track - compact.wide.list.data()];
  }
  return values;
}

struct Slot {
  std::uint32_t leaf;
  double weight;
  double time;

  bool plays() const { return weight >= std::numeric_limits<float>::min(); }
};

Slot slot_of(const SampledLayer& layer, std::size_t slot, std::size_t character) {
  return {value_at(layer.clips.column(slot), character), value_at(layer.weights.column(slot), character),
          value_at(layer.times.column(slot), character)};
}

bool has_valid_slots(const SampledLayer& layer, std::size_t character) {
  bool any_plays = false;
  for (std::size_t i = 0; i < layer.clips.columns(); ++i) {
    const Slot slot = slot_of(layer, i, character);
    if (!std::isfinite(slot.weight) || slot.weight < 0) return false;
    if (slot.plays() && (slot.leaf >= layer.bank->leaves.size() || !std::isfinite(slot.time))) return false;
    any_plays = any_plays || slot.plays();
  }
  return any_plays;
}

Joint joint_in_slot(const Bank& bank, const Slot& slot, std::size_t joint) {
  const BankLeaf& leaf = bank.leaves[slot.leaf];
  const double place = std::clamp(slot.time * leaf.frames_per_second, 0.0, static_cast<double>(leaf.intervals));
  const std::size_t interval = std::min(static_cast<std::size_t>(place), leaf.intervals - 1);
  const double share = place - static_cast<double>(interval);
  const Joint start = add({}, stored_joint(bank, leaf.first + interval, joint), 1 - share, 1 - share);
  return add(start, stored_joint(bank, leaf.first + interval + 1, joint), share, share);
}

bool has_pose(const SampledLayer& layer, const Slot& slot) {
  return slot.plays() && layer.bank->leaves[slot.leaf].intervals > 0;
}

/// The sum of the weights of the clips that are not empty, and that of all.
std::pair<double, double> weights_of(const SampledLayer& layer, std::size_t character) {
  double posed = 0;
  double all = 0;
  for (std::size_t i = 0; i < layer.clips.columns(); ++i) {
    const Slot slot = slot_of(layer, i, character);
    if (has_pose(layer, slot)) posed += slot.weight;
    if (slot.plays()) all += slot.weight;
  }
  return {posed, all};
}

/// Some clip that is not empty has weight.
Joint blended_joint(const SampledLayer& layer, std::size_t character, std::size_t joint) {
  Slot heaviest{0, 0, 0};
  for (std::size_t i = 0; i < layer.clips.columns(); ++i) {
    const Slot slot = slot_of(layer, i, character);
    if (has_pose(layer, slot) && slot.weight > heaviest.weight) heaviest = slot;
  }
  const Joint pivot = joint_in_slot(*layer.bank, heaviest, joint);
  const double total = weights_of(layer, character).first;
  Joint sum{};
  for (std::size_t i = 0; i < layer.clips.columns(); ++i) {
    const Slot slot = slot_of(layer, i, character);
    if (!has_pose(layer, slot)) continue;
    const Joint values = joint_in_slot(*layer.bank, slot, joint);
    sum = add(sum, values, slot.weight / total, slot.weight / total * side_of(pivot, values));
  }
  return normalized(sum);
}

double strength_of(const SampledLayer& layer, std::size_t character) {
  return layer.strengths.size() != 0 ? value_at(layer.strengths, character) : 1;
}

/// Lerp, and nlerp the short way.
Joint between_joints(const Joint& from, const Joint& to, double amount) {
  return normalized(add(add({}, from, 1 - amount, 1 - amount), to, amount, amount * side_of(from, to)));
}

Joint with_difference(const Joint& below, const Joint& difference) {
  const auto [tx, ty, tz, x, y, z, w, sx, sy, sz] = below;
  const auto [dtx, dty, dtz, dx, dy, dz, dw, dsx, dsy, dsz] = difference;
  return {tx + dtx,
          ty + dty,
          tz + dtz,
          w * dx + x * dw + y * dz - z * dy,
          w * dy + y * dw + z * dx - x * dz,
          w * dz + z * dw + x * dy - y * dx,
          w * dw - x * dx - y * dy - z * dz,
          sx * dsx,
          sy * dsy,
          sz * dsz};
}

Joint with_layer(const Joint& below, const SampledLayer& layer, std::size_t character, std::size_t joint) {
  if (joint >= layer.bank->joints || strength_of(layer, character) == 0) return below;
  const auto [posed, all] = weights_of(layer, character);
  const double amount = posed / all * strength_of(layer, character) * (layer.mask.empty() ? 1 : layer.mask[joint]);
  if (amount == 0) return below;
  const Joint own = blended_joint(layer, character, joint);
  if (layer.bank->options.layering == Layering::replace) return between_joints(below, own, amount);
  return with_difference(below, between_joints({0, 0, 0, 0, 0, 0, 1, 1, 1, 1}, own, amount));
}

Joint given_joint(const PosingJob& job, std::size_t character, std::size_t joint) {
  Joint values{};
  for (std::size_t c = 0; c < pose_components; ++c) {
    values[c] = job.given[character][place_in(job.pose_layout, job.joints, c, joint)];
  }
  return values;
}

Joint local_joint(const PosingJob& job, std::size_t character, std::size_t joint) {
  if (job.layers.empty()) return normalized(given_joint(job, character, joint));
  Joint values = blended_joint(job.layers[0], character, joint);
  for (const SampledLayer& layer : job.layers.subspan(1)) values = with_layer(values, layer, character, joint);
  return values;
}

template <class Values>
bool all_finite(const Values& values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

bool is_valid_character(const PosingJob& job, std::size_t character) {
  if (job.placements.size() != 0 && !all_finite(value_at(job.placements, character))) return false;
  for (const SampledLayer& layer : job.layers) {
    const double strength = strength_of(layer, character);
    if (!(strength >= 0 && strength <= 1) || (strength > 0 && !has_valid_slots(layer, character))) return false;
  }
  if (!job.layers.empty()) return true;
  for (std::size_t joint = 0; joint < job.joints; ++joint) {
    if (!all_finite(given_joint(job, character, joint))) return false;
  }
  return true;
}

Matrix3x4 widened(const Affine& matrix) {
  Matrix3x4 wide{};
  std::ranges::copy(matrix, wide.begin());
  return wide;
}

Matrix3x4 matrix_of(const Joint& joint) {
  const auto [tx, ty, tz, x, y, z, w, sx, sy, sz] = joint;
  return {(1 - 2 * (y * y + z * z)) * sx, 2 * (x * y - w * z) * sy,       2 * (x * z + w * y) * sz,       tx,
          2 * (x * y + w * z) * sx,       (1 - 2 * (x * x + z * z)) * sy, 2 * (y * z - w * x) * sz,       ty,
          2 * (x * z - w * y) * sx,       2 * (y * z + w * x) * sy,       (1 - 2 * (x * x + y * y)) * sz, tz};
}

Matrix3x4 product_of(const Matrix3x4& left, const Matrix3x4& right) {
  Matrix3x4 product{};
  for (std::size_t row = 0; row < 3; ++row) {
    for (std::size_t column = 0; column < 4; ++column) {
      double sum = column == 3 ? left[4 * row + 3] : 0;
      for (std::size_t i = 0; i < 3; ++i) sum += left[4 * row + i] * right[4 * i + column];
      product[4 * row + column] = sum;
    }
  }
  return product;
}

void write_matrix(const Matrix3x4& matrix, MatrixLayout layout, float* to) {
  for (std::size_t column = 0; column < 4; ++column) {
    for (std::size_t row = 0; row < 3; ++row) {
      to[layout == MatrixLayout::rows_3x4 ? 4 * row + column : 4 * column + row] =
          static_cast<float>(matrix[4 * row + column]);
    }
    if (layout == MatrixLayout::columns_4x4) to[4 * column + 3] = column == 3 ? 1.0f : 0.0f;
  }
}

void write_matrices(const PosingJob& job, std::size_t character) {
  float* to = job.out[character];
  for (const JointOutput& output : job.hierarchy->outputs) {
    Matrix3x4 matrix = widened(output.offset);
    for (auto joint = static_cast<std::int32_t>(output.joint); joint >= 0; joint = job.hierarchy->parents[joint]) {
      matrix = product_of(matrix_of(local_joint(job, character, joint)), matrix);
    }
    if (job.placements.size() != 0) matrix = product_of(widened(value_at(job.placements, character)), matrix);
    write_matrix(matrix, job.matrix_layout, to);
    to += matrix_floats(job.matrix_layout);
  }
}

void write_local_pose(const PosingJob& job, std::size_t character) {
  for (std::size_t joint = 0; joint < written_joints(job.pose_layout, job.joints); ++joint) {
    const Joint values = local_joint(job, character, joint);
    for (std::size_t c = 0; c < pose_components; ++c) {
      job.out[character][place_in(job.pose_layout, job.joints, c, joint)] = static_cast<float>(values[c]);
    }
  }
}

std::size_t pose_characters(const PosingJob& job, const CharacterRange& characters) {
  std::size_t invalid = 0;
  for (std::size_t i = 0; i < characters.count; ++i) {
    if (!is_valid_character(job, characters[i])) {
      ++invalid;
    } else if (job.hierarchy != nullptr) {
      write_matrices(job, characters[i]);
    } else {
      write_local_pose(job, characters[i]);
    }
  }
  return invalid;
}

}  // namespace

const PosingKernel posing = pose_characters;

}  // namespace crowdblend::detail::reference
