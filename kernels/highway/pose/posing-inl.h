// Posing a crowd in stages. A block of characters, one in each lane, goes through them a pass of joints at a time:
//
//   slots --> an exact bank  --+                          +--> the hierarchy --> matrices
//         `-> a compact bank --+--> local transforms -----+
//           the host's poses --+         ^                +--> packed poses
//                                        `-- each further layer, from a bank of its own
//
// Each stage is compiled once, and knows of the others only through Locals.
#include <functional>
#include <numeric>

#include "kernels/highway/pose/layers-inl.h"
#include "kernels/highway/pose/matrices-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

static_assert(lanes <= 8, "the scratch must fit the bound on the stack");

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
  Block characters{{}, true};
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    characters.characters[lane] = range[std::min(first + lane, range.count - 1)];
    characters.is_consecutive &= characters.characters[lane] == characters.characters[0] + lane;
  }
  return characters;
}

/// A bit for each layer. That of the base is free, and marks a character that is invalid in another.
using LayerBits = std::uint8_t;
constexpr LayerBits invalid_in_a_layer = 1;
static_assert(max_layers <= 8);

/// One job on one thread, and its scratch.
class Poser {
 public:
  HWY_INLINE explicit Poser(const PosingJob& job) : job_(job) { fill_identity(stack_[0]); }

  /// Returns how many of the characters are invalid. `shown` has the layers above the base that each one shows, and
  /// is null if there are none.
  HWY_NOINLINE std::size_t pose(const CharacterRange& range, const LayerBits* shown) {
    std::size_t invalid = 0;
    for (std::size_t first = 0; first < range.count; first += lanes) {
      const std::size_t count = std::min(lanes, range.count - first);
      shown_ = shown == nullptr ? 0 : std::accumulate(shown + first, shown + first + count, 0U, std::bit_or());
      invalid += pose_block(block_at(range, first), count, block_at(range, first + lanes));
    }
    return invalid;
  }

 private:
  /// Poses `characters`, of which the first `count` are not repeats, and returns how many of those are invalid. `next`
  /// is only a hint of what comes after.
  HWY_INLINE std::size_t pose_block(Block characters, std::size_t count, const Block& next) {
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
    if (!job_.layers.empty()) prefetch_slots(job_.layers[0], next.characters.back());
    if (job_.hierarchy != nullptr) {
      write_matrices(characters, next);
    } else {
      write_poses(characters);
    }
    return static_cast<std::size_t>(std::popcount(invalid & ((1U << count) - 1)));
  }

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
      locals_.set_scaled(place, groups[place].needed);
    }
  }

  HWY_NOINLINE void fill_locals(const Block& characters, const PassGroups& pass) {
    const std::span<const PassGroup> groups(pass.list.data(), pass.count);
    if (job_.layers.empty()) return read_given(characters, groups);
    const Bank& base = *job_.layers[0].bank;
    if (!is_prepared_) prepare_locals(base, groups, locals_);
    sample_bank(base, clips_, groups, locals_);
    for (unsigned rest = shown_; rest != 0; rest &= rest - 1) {
      apply_layer(job_.layers[std::countr_zero(rest)], characters, groups, locals_);
    }
    const bool has_one_pass =
        job_.hierarchy != nullptr ? job_.hierarchy->passes.size() == 1 : job_.joints <= max_pass_joints;
    is_prepared_ = has_one_pass && shown_ == 0;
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
  /// The layers above the base that anyone in the block shows.
  unsigned shown_ = 0;
  /// `locals_` still has what prepare_locals() gave it for the block before.
  bool is_prepared_ = false;
};

/// A run's valid characters, sorted by the layers that they show. A block pays for every layer that any of its
/// characters shows, so this keeps the cost of a layer in proportion to those who use it.
class LayeredRun {
 public:
  HWY_NOINLINE LayeredRun(const PosingJob& job, const CharacterRange& run) {
    assert(run.count <= layered_run);
    std::array<LayerBits, layered_run> bits{};
    for (std::size_t first = 0; first < run.count; first += lanes) find_shown(job, block_at(run, first), &bits[first]);

    std::array<std::uint16_t, (1 << max_layers) + 1> starts{};
    const std::size_t kinds = std::size_t{1} << job.layers.size();
    for (std::size_t i = 0; i < run.count; ++i) {
      if ((bits[i] & invalid_in_a_layer) == 0) ++starts[bits[i] + 1];
    }
    std::partial_sum(starts.begin(), starts.begin() + kinds + 1, starts.begin());
    count_ = starts[kinds];
    for (std::size_t i = 0; i < run.count; ++i) {
      if ((bits[i] & invalid_in_a_layer) != 0) continue;
      const std::size_t place = starts[bits[i]]++;
      characters_[place] = static_cast<std::uint32_t>(run[i]);
      shown_[place] = bits[i];
    }
  }

  HWY_INLINE CharacterRange characters() const { return {characters_.data(), 0, count_}; }
  HWY_INLINE const LayerBits* shown() const { return shown_.data(); }

 private:
  HWY_INLINE static void find_shown(const PosingJob& job, const Block& characters, LayerBits* bits) {
    Ints all = 0;
    for (std::size_t layer = 1; layer < job.layers.size(); ++layer) {
      BlockClips clips;
      const LayerShares shares = read_layer(job.layers[layer], characters, clips);
      all = all | keep(shares.amount > 0.0f, Ints(1 << layer)) | keep(shares.invalid, Ints(invalid_in_a_layer));
    }
    std::int32_t words[lanes];
    store(words, all);
    for (std::size_t lane = 0; lane < lanes; ++lane) bits[lane] = static_cast<LayerBits>(words[lane]);
  }

  std::array<std::uint32_t, layered_run> characters_;
  std::array<LayerBits, layered_run> shown_;
  std::size_t count_;
};

HWY_NOINLINE std::size_t pose_with_layers(const PosingJob& job, const CharacterRange& range, Poser& poser) {
  std::size_t invalid = 0;
  for (std::size_t first = 0; first < range.count; first += layered_run) {
    const std::size_t count = std::min(layered_run, range.count - first);
    const LayeredRun run(job, {range.list, range.first + first, count});
    invalid += count - run.characters().count + poser.pose(run.characters(), run.shown());
  }
  return invalid;
}

std::size_t pose_characters(const PosingJob& job, const CharacterRange& range) {
  assert(job.layers.size() <= max_layers);
  Poser poser(job);
  return job.layers.size() > 1 ? pose_with_layers(job, range, poser) : poser.pose(range, nullptr);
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
