// Posing a crowd in stages. A block of characters, one in each lane, goes through them a pass of joints at a time:
//
//   slots --> an exact bank  --+                          +--> the hierarchy --> matrices
//         `-> a compact bank --+--> local transforms -----+
//           the host's poses --+                          +--> packed poses
//
// Each stage is compiled once, and knows of the others only through Locals.
#include "kernels/highway/pose/compact-inl.h"
#include "kernels/highway/pose/matrices-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

static_assert(lanes <= 8, "the scratch must fit the bound on the stack");

/// Samples each character with a joint in each lane, as sample_poses() does, and then transposes.
HWY_NOINLINE void sample_exact(const Bank& bank, const BlockClips& clips, std::span<const PassGroup> groups,
                               Joints* joints) {
  Frames frames[lanes][max_active_clips];
  std::size_t counts[lanes] = {};
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    for (std::size_t row = 0; row < clips.count; ++row) {
      const FramePair pair{bank.exact_frame(clips.frames[row][lane]), clips.shares[row][lane],
                           clips.weights[row][lane]};
      frames[lane][counts[lane]] = frames_of(pair, bank.joints);
      counts[lane] += pair.weight > 0 ? 1 : 0;
    }
  }
  HWY_ALIGN float planes[lanes][pose_components * group_joints];
  LaneRows<const float> rows;
  for (std::size_t lane = 0; lane < lanes; ++lane) rows.rows[lane] = planes[lane];
  constexpr unsigned bits_of_a_vector = (1U << lanes) - 1;
  for (const PassGroup group : groups) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      for (std::size_t first = 0; first < group_joints; first += lanes) {
        // Joints are transposed in fours, so narrower vectors are never skipped.
        if (lanes >= 4 && (group.needed >> first & bits_of_a_vector) == 0) continue;
        const Joints blend =
            sample_block({frames[lane], counts[lane]}, frame_pitch(bank.joints), group.index * group_joints + first);
        CROWDBLEND_EACH_COMPONENT store(planes[lane] + c * group_joints + first, blend[c]);
      }
    }
    read_packed(rows, {PoseLayout::planes, group_joints, 0}, group.needed, joints);
    joints += group_joints;
  }
}

HWY_INLINE bool all_finite(const float* values, std::size_t count) {
  Mask invalid = no_lanes();
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) invalid = invalid | ~is_finite(load(values + i));
  for (; i < count; ++i) invalid = invalid | ~is_finite(values[i]);
  return !any(invalid);
}

/// The spare joints of PoseLayout::fours may hold anything.
HWY_NOINLINE bool is_finite_pose(const float* pose, PoseLayout layout, std::size_t joints) {
  const std::size_t dense = layout == PoseLayout::fours ? joints / 4 * 4 : joints;
  bool finite = all_finite(pose, dense * pose_components);
  for (std::size_t c = 0; dense < joints && c < pose_components; ++c) {
    finite = finite && all_finite(pose + place_in(layout, joints, c, dense), joints - dense);
  }
  return finite;
}

/// The characters from `first` on. Lanes past the last repeat it.
HWY_INLINE Block block_at(const CharacterRange& range, std::size_t first) {
  Block characters{{}, range.list == nullptr && first + lanes <= range.count};
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    characters.characters[lane] = range[std::min(first + lane, range.count - 1)];
  }
  return characters;
}

/// One job on one thread, and its scratch.
class Poser {
 public:
  HWY_INLINE explicit Poser(const PosingJob& job) : job_(job) { fill_identity(stack_[0]); }

  /// Poses `characters`, of which the first `count` are not repeats, and returns how many of those are invalid. `next`
  /// is only a hint of what comes after.
  HWY_INLINE std::size_t pose(Block characters, std::size_t count, const Block& next) {
    const unsigned invalid = read_characters(characters);
    if (HWY_UNLIKELY(invalid != 0)) {
      const auto first_valid = static_cast<std::size_t>(std::countr_one(invalid));
      if (first_valid == lanes) return count;
      // A valid character stands in for the others, so that no later stage needs a mask.
      characters.is_consecutive = false;
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        if ((invalid >> lane & 1) != 0) characters.characters[lane] = characters.characters[first_valid];
      }
      read_characters(characters);
    }
    if (job_.hierarchy != nullptr) {
      write_matrices(characters, next);
    } else {
      write_poses(characters);
    }
    return static_cast<std::size_t>(std::popcount(invalid & ((1U << count) - 1)));
  }

 private:
  /// Reads what does not depend on the pass, and returns a bit for each lane that is invalid.
  HWY_NOINLINE unsigned read_characters(const Block& characters) {
    Mask invalid = no_lanes();
    if (job_.placements.size() != 0) invalid = read_placements(job_.placements, characters, stack_[0]);
    if (!job_.layers.empty()) invalid = invalid | read_slots(job_.layers[0], characters, clips_);
    unsigned bits = 0;
    for (const std::size_t lane : Lanes(invalid)) bits |= 1U << lane;
    if (!job_.layers.empty()) return bits;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      if (!is_finite_pose(job_.given[characters.characters[lane]], job_.pose_layout, job_.joints)) bits |= 1U << lane;
    }
    return bits;
  }

  HWY_INLINE PackedGroup packed_group(PassGroup group) const {
    return {job_.pose_layout, job_.joints, group.index * group_joints};
  }

  HWY_INLINE void read_given(const Block& characters, std::span<const PassGroup> groups) {
    const LaneRows<const float> poses = rows_of(job_.given, characters);
    for (std::size_t place = 0; place < groups.size(); ++place) {
      read_packed(poses, packed_group(groups[place]), groups[place].needed, locals_.group(place));
    }
  }

  /// Fills what is the same for every character.
  HWY_NOINLINE void prepare_locals(std::span<const PassGroup> groups) {
    const Bank* bank = job_.layers.empty() ? nullptr : job_.layers[0].bank;
    for (std::size_t place = 0; place < groups.size(); ++place) {
      locals_.set_scaled(place, bank != nullptr ? bank->scaled[groups[place].index] : groups[place].needed);
    }
    if (bank != nullptr && bank->is_compact()) fill_constants(*bank, groups, locals_.joints);
  }

  HWY_NOINLINE void fill_locals(const Block& characters, const PassGroups& pass) {
    const std::span<const PassGroup> groups(pass.list.data(), pass.count);
    if (!is_prepared_) prepare_locals(groups);
    is_prepared_ = job_.hierarchy != nullptr ? job_.hierarchy->passes.size() == 1 : job_.joints <= max_pass_joints;
    if (job_.layers.empty()) return read_given(characters, groups);
    const Bank& bank = *job_.layers[0].bank;
    if (bank.is_compact()) return sample_compact(bank, clips_, groups, locals_.joints);
    sample_exact(bank, clips_, groups, locals_.joints);
  }

  HWY_INLINE void write_matrices(const Block& characters, const Block& next) {
    const std::size_t bytes = job_.hierarchy->outputs.size() * matrix_floats(job_.matrix_layout) * sizeof(float);
    ahead_.clear();
    for (const std::size_t character : next.characters) ahead_.add(job_.out[character], bytes);

    const auto walk = job_.matrix_layout == MatrixLayout::rows_3x4 ? walk_pass<MatrixLayout::rows_3x4>
                                                                   : walk_pass<MatrixLayout::columns_4x4>;
    for (const Pass& pass : job_.hierarchy->passes) {
      fill_locals(characters, pass.groups);
      walk(pass, locals_, stack_, rows_of(job_.out, characters), ahead_);
    }
  }

  /// Makes the needed joints of a group whole: with unit rotations, and a scale.
  HWY_INLINE void complete(std::size_t place, JointBits needed) {
    for (std::size_t j = 0; j < group_joints; ++j) {
      if (!has_joint(needed, j)) continue;
      Joints& joint = locals_.group(place)[j];
      const Floats inverse = 1.0f / sqrt(rotation_dot(joint, joint));
      CROWDBLEND_EACH_OF(i, 4) joint[first_rotation + i] = joint[first_rotation + i] * inverse;
      if (locals_.scaled[place * group_joints + j]) continue;
      CROWDBLEND_EACH_OF(i, 3) joint[first_scale + i] = 1.0f;
    }
  }

  HWY_NOINLINE void write_poses(const Block& characters) {
    const std::size_t joints = written_joints(job_.pose_layout, job_.joints);
    for (std::size_t first = 0; first < joints; first += max_pass_joints) {
      const PassGroups pass = groups_of_joints(first, std::min(joints, first + max_pass_joints));
      fill_locals(characters, pass);
      for (std::size_t place = 0; place < pass.count; ++place) {
        const PassGroup group = pass.list[place];
        complete(place, group.needed);
        write_packed(locals_.group(place), group.needed, {job_.pose_layout, joints, group.index * group_joints},
                     rows_of(job_.out, characters));
      }
    }
  }

  Locals locals_;
  MatrixStack stack_;
  BlockClips clips_;
  Prefetcher ahead_;
  const PosingJob& job_;
  /// There is only one pass, and `locals_` still has what prepare_locals() gave it for the block before.
  bool is_prepared_ = false;
};

std::size_t pose_characters(const PosingJob& job, const CharacterRange& range) {
  Poser poser(job);
  std::size_t invalid = 0;
  for (std::size_t first = 0; first < range.count; first += lanes) {
    invalid += poser.pose(block_at(range, first), std::min(lanes, range.count - first), block_at(range, first + lanes));
  }
  return invalid;
}

constexpr PosingKernel posing_entry = pose_characters;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<PosingKernel> posing = CROWDBLEND_PER_TARGET(posing_entry);
}  // namespace crowdblend::detail::highway
#endif
