// Building a ClipBank.
#include <algorithm>
#include <cmath>
#include <map>
#include <string_view>
#include <utility>

#include "crowdblend/clip_bank.hpp"
#include "kernels/float_mode.hpp"
#include "kernels/pose.hpp"
#include "kernels/tables/exact.hpp"
#include "src/access.hpp"
#include "src/pose/checked.hpp"
#include "src/pose/compact.hpp"
#include "src/space/validate.hpp"
#include "src/tree/tree.hpp"

namespace crowdblend {
namespace detail {
namespace {

/// Keeps a weighted mean finite, whatever the rounding.
constexpr float max_baked_value = 1e30f;
/// How far from 1 a rotation's length may be. It passes quantised rotations, and catches components out of order.
constexpr double rotation_slack = 0.1;

using BakeKey = std::pair<std::string_view, bool>;
using BakeIndex = std::map<BakeKey, const BakedClip*>;

std::string bake_label(std::string_view name, bool mirrored) {
  return (mirrored ? "mirrored clip \"" : "clip \"") + std::string(name) + '"';
}

Error bake_error(const BakedClip& clip, const std::string& cause) {
  return {ErrorCode::invalid_argument, bake_label(clip.name, clip.mirrored) + cause};
}

Result<BakeIndex> index_bakes(std::span<const BakedClip> clips) {
  BakeIndex index;
  for (const BakedClip& clip : clips) {
    if (!index.emplace(BakeKey(clip.name, clip.mirrored), &clip).second) return bake_error(clip, " is listed twice");
  }
  return index;
}

Result<const BakedClip*> find_bake(const BakeIndex& index, const Leaf& leaf, const Bank& bank) {
  const std::size_t joints = bank.joints;
  const std::string label = "leaf " + std::to_string(bank.leaves.size());
  if (leaf.name.empty()) return Error{ErrorCode::invalid_argument, label + " has no name to find its clip by"};
  const auto found = index.find({leaf.name, leaf.mirror});
  if (found == index.end()) {
    return Error{ErrorCode::not_found, label + " plays " + bake_label(leaf.name, leaf.mirror) + ", which is not baked"};
  }
  const BakedClip& clip = *found->second;
  const bool may_be_empty = bank.options.layering != Layering::none;
  if ((clip.frames.empty() && !may_be_empty) || clip.frames.size() % (joints * pose_components) != 0) {
    return bake_error(clip, " has " + std::to_string(clip.frames.size()) + " floats, but needs one or more poses of " +
                                std::to_string(joints * pose_components));
  }
  return &clip;
}

std::size_t given_frames(const BakedClip& clip, std::size_t joints) {
  return clip.frames.size() / (joints * pose_components);
}

std::size_t stored_frames(const BakedClip& clip, std::size_t joints) {
  return clip.frames.empty() ? 0 : std::max<std::size_t>(given_frames(clip, joints), 2);
}

/// Copies a joint to `to`, whose components are `pitch` apart, with its rotation made a unit and put in the hemisphere
/// of the one at `before`, if there is one. Returns what is wrong with it, or nothing.
std::string store_joint(const float* joint, const float* before, float* to, std::size_t pitch) {
  double squared = 0;
  double dot = 0;
  for (std::size_t c = 0; c < pose_components; ++c) {
    if (!(std::abs(joint[c]) <= max_baked_value)) {
      return "component " + std::to_string(c) + " is " + to_text(joint[c]) + "; it must be finite and within ±1e30";
    }
    if (!is_rotation(c)) continue;
    squared += double{joint[c]} * joint[c];
    if (before != nullptr) dot += double{joint[c]} * before[c * pitch];
  }
  const double length = detail::square_root(squared);
  if (std::abs(length - 1) > rotation_slack) {
    return "the rotation, components 3 to 6, has length " + to_text(static_cast<float>(length)) + "; it must be 1";
  }
  const double divisor = dot < 0 ? -length : length;
  for (std::size_t c = 0; c < pose_components; ++c) {
    to[c * pitch] = is_rotation(c) ? static_cast<float>(joint[c] / divisor) : joint[c];
  }
  return {};
}

Result<Done> store_clip(const BakedClip& clip, std::size_t joints, float* to) {
  const std::size_t pitch = frame_pitch(joints);
  for (std::size_t frame = 0; frame < stored_frames(clip, joints); ++frame, to += frame_floats(joints)) {
    const float* pose = clip.frames.data() + frame % given_frames(clip, joints) * joints * pose_components;
    for (std::size_t j = 0; j < pitch; ++j) {
      const float* before = frame == 0 ? nullptr : to + j - frame_floats(joints);
      const float* joint = j < joints ? pose + j * pose_components : identity_joint.data();
      const std::string fault = store_joint(joint, before, to + j, pitch);
      if (fault.empty()) continue;
      return bake_error(clip, ", frame " + std::to_string(frame) + ", joint " + std::to_string(j) + ": " + fault);
    }
  }
  return Done{};
}

LeafRow row_of_leaf(const BankLeaf& leaf) {
  // Only a leaf that lasts next to no time is faster. The bound keeps a time times the rate finite.
  const double rate = std::min(leaf.frames_per_second, 1e30);
  return {static_cast<std::int32_t>(leaf.first), static_cast<std::int32_t>(leaf.intervals) - 1,
          static_cast<float>(rate), static_cast<float>(rate - static_cast<float>(rate))};
}

/// Where each clip's frames start in a bank.
using FirstFrames = std::map<const BakedClip*, std::size_t>;

/// Stores the leaves' clips in the exact format.
Result<FirstFrames> fill_bank(Bank& bank, std::span<const Leaf> leaves, const BakeIndex& index) {
  FirstFrames first_frames;
  for (const Leaf& leaf : leaves) {
    const auto clip = find_bake(index, leaf, bank);
    if (!clip) return clip.error();
    const std::size_t frames = stored_frames(**clip, bank.joints);
    const auto [place, is_new] = first_frames.emplace(*clip, bank.frame_count);
    if (is_new) bank.frame_count += frames;
    if (bank.frame_count > max_bank_frames) {
      return Error{ErrorCode::limit_exceeded, bake_label(leaf.name, leaf.mirror) + " takes the bank past 2^30 frames"};
    }
    const std::size_t intervals = frames == 0 ? 0 : frames - 1;
    const double rate = leaf.duration > 0 ? static_cast<double>(intervals) / leaf.duration : 0;
    bank.leaves.push_back({place->second, intervals, rate});
    bank.leaf_rows.push_back(row_of_leaf(bank.leaves.back()));
  }
  // A compact bank drops its exact frames, which a host's arena might never get back.
  std::pmr::memory_resource* memory = bank.is_compact() ? nullptr : bank.options.memory;
  bank.exact = HostPlanes<float>(1, bank.frame_count * frame_floats(bank.joints), memory);
  for (const auto& [clip, first] : first_frames) {
    float* to = bank.exact.plane(0) + first * frame_floats(bank.joints);
    if (auto stored = store_clip(*clip, bank.joints, to); !stored) return stored.error();
  }
  return first_frames;
}

/// Makes the joint at `to`, whose components are `pitch` apart, its difference from `reference`. Returns whether that
/// is within max_baked_value.
bool subtract_joint(const JointValues& reference, float* to, std::size_t pitch) {
  std::array<double, pose_components> pose{};
  for (std::size_t c = 0; c < pose_components; ++c) pose[c] = to[c * pitch];
  std::array<double, pose_components> difference{};
  // The rotation is the reference's conjugate times the pose's.
  const float* r = &reference[first_rotation];
  const double* p = &pose[first_rotation];
  for (std::size_t i = 0; i < 3; ++i) {
    const std::size_t j = (i + 1) % 3;
    const std::size_t k = (i + 2) % 3;
    difference[i] = pose[i] - reference[i];
    difference[first_rotation + i] = r[3] * p[i] - r[i] * p[3] - r[j] * p[k] + r[k] * p[j];
    difference[first_scale + i] = pose[first_scale + i] / reference[first_scale + i];
  }
  difference[first_rotation + 3] = r[0] * p[0] + r[1] * p[1] + r[2] * p[2] + r[3] * p[3];
  for (std::size_t c = 0; c < pose_components; ++c) {
    if (std::abs(difference[c]) > max_baked_value) return false;
    to[c * pitch] = static_cast<float>(difference[c]);
  }
  return true;
}

/// Turns a clip's exact frames, which start at `to`, into differences from its reference pose.
Result<Done> subtract_reference(const BakedClip& clip, std::size_t joints, float* to) {
  if (clip.frames.empty()) return Done{};
  const std::size_t floats = joints * pose_components;
  if (!clip.reference.empty() && clip.reference.size() != floats) {
    return bake_error(clip, " has a reference of " + std::to_string(clip.reference.size()) +
                                " floats, but needs one pose of " + std::to_string(floats));
  }
  const float* pose = clip.reference.empty() ? clip.frames.data() : clip.reference.data();
  for (std::size_t j = 0; j < joints; ++j) {
    JointValues reference{};
    std::string fault = store_joint(pose + j * pose_components, nullptr, reference.data(), 1);
    if (fault.empty() && std::count(reference.begin() + first_scale, reference.end(), 0.0f) > 0) {
      fault = "a scale is 0, so no difference can be taken from it; give a reference without one";
    }
    for (std::size_t frame = 0; frame < stored_frames(clip, joints) && fault.empty(); ++frame) {
      if (subtract_joint(reference, to + frame * frame_floats(joints) + j, frame_pitch(joints))) continue;
      fault = "the difference of frame " + std::to_string(frame) + " from it is beyond ±1e30";
    }
    if (!fault.empty()) return bake_error(clip, ", reference pose, joint " + std::to_string(j) + ": " + fault);
  }
  return Done{};
}

Result<Done> subtract_references(Bank& bank, const FirstFrames& first_frames) {
  for (const auto& [clip, first] : first_frames) {
    float* to = bank.exact.plane(0) + first * frame_floats(bank.joints);
    if (auto subtracted = subtract_reference(*clip, bank.joints, to); !subtracted) return subtracted;
  }
  return Done{};
}

/// Fills Bank::scaled from the exact frames.
void find_scaled_joints(Bank& bank) {
  const std::size_t pitch = frame_pitch(bank.joints);
  bank.scaled.resize(group_count(bank.joints));
  for (std::size_t frame = 0; frame < bank.frame_count; ++frame) {
    const float* scales = bank.exact_frame(frame) + first_scale * pitch;
    for (std::size_t j = 0; j < bank.joints; ++j) {
      if (scales[j] == 1 && scales[pitch + j] == 1 && scales[2 * pitch + j] == 1) continue;
      bank.scaled[j / group_joints] |= joint_bit(j);
    }
  }
}

Result<Done> check_bank_options(const BankOptions& options) {
  if (options.format != BankFormat::exact && options.format != BankFormat::compact) {
    return Error{ErrorCode::invalid_argument,
                 "format is " + std::to_string(static_cast<int>(options.format)) + ", which is no BankFormat"};
  }
  if (options.layering >= Layering::none && options.layering <= Layering::add) return Done{};
  return Error{ErrorCode::invalid_argument,
               "layering is " + std::to_string(static_cast<int>(options.layering)) + ", which is no Layering"};
}

template <class... Vectors>
std::size_t bytes_in(const Vectors&... vectors) {
  return ((vectors.capacity() * sizeof(typename Vectors::value_type)) + ...);
}

}  // namespace
}  // namespace detail

Result<ClipBank> ClipBank::build(const BlendTree& tree, std::size_t joints, std::span<const BakedClip> clips) {
  return build(tree, joints, clips, BankOptions{});
}

Result<ClipBank> ClipBank::build(const BlendTree& tree, std::size_t joints, std::span<const BakedClip> clips,
                                 const BankOptions& options) {
  if (const auto checked = detail::check_joint_count(joints); !checked) return checked.error();
  if (const auto checked = detail::check_bank_options(options); !checked) return checked.error();
  const detail::FloatMode mode;
  const auto index = detail::index_bakes(clips);
  if (!index) return index.error();
  auto bank = std::make_shared<detail::Bank>();
  bank->joints = joints;
  bank->options = options;
  bank->tree_signature = detail::Access::inside(tree)->signature;
  const auto first_frames = detail::fill_bank(*bank, tree.leaves(), *index);
  if (!first_frames) return first_frames.error();
  // Differences have no bones to measure, so the tolerances come first.
  const auto tolerances = bank->is_compact() ? detail::translation_tolerances(*bank) : std::vector<double>();
  if (options.layering == Layering::add) {
    if (const auto subtracted = detail::subtract_references(*bank, *first_frames); !subtracted)
      return subtracted.error();
  }
  if (bank->is_compact()) {
    detail::make_compact(*bank, tolerances);
  } else {
    detail::find_scaled_joints(*bank);
  }
  return ClipBank(std::move(bank));
}

std::size_t ClipBank::joint_count() const noexcept { return inside_->joints; }

std::size_t ClipBank::pose_size(PoseLayout layout) const noexcept {
  return detail::written_joints(layout, inside_->joints) * pose_components;
}

std::size_t ClipBank::memory_use() const noexcept {
  const detail::Bank& bank = *inside_;
  const detail::CompactFrames& compact = bank.compact;
  return bank.exact.bytes() + compact.shorts.bytes() +
         detail::bytes_in(bank.leaves, bank.leaf_rows, bank.scaled, compact.constants, compact.floats,
                          compact.narrow.list, compact.narrow.first_of_group, compact.wide.list,
                          compact.wide.first_of_group);
}

BankError ClipBank::largest_error() const noexcept { return inside_->error; }

}  // namespace crowdblend
