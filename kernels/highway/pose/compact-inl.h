// Sampling a compact bank into a block's local transforms.
//
// A character's frames are mixed as 16-bit integers, with a joint or a track in each lane. Integers round alike on
// every target, and their sums do not depend on the order. The block's mixes are then transposed and made floats.
#if defined(CROWDBLEND_COMPACT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_COMPACT_INL_H
#undef CROWDBLEND_COMPACT_INL_H
#else
#define CROWDBLEND_COMPACT_INL_H
#endif

#include <bit>

#include "kernels/highway/pose/block_clips-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

using ShortTag = hn::ScalableTag<std::int16_t>;
using Shorts = hn::Vec<ShortTag>;
constexpr ShortTag ds{};
constexpr std::size_t short_lanes = hn::MaxLanes(ds);

/// A factor in [0, 1) with 15 bits of fraction, in both halves of a word, which is the cheapest to broadcast.
using Factor = std::int32_t;

HWY_INLINE Ints to_fixed_point(const Floats& fraction) { return min(nearest_ints(fraction * 32768.0f), 32767); }
HWY_INLINE Ints to_factors(const Ints& fixed_point) { return fixed_point | shift_left<16>(fixed_point); }

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE Shorts broadcast(Factor factor) { return hn::Set(ds, static_cast<std::int16_t>(factor & 0x7FFF)); }
HWY_INLINE void store_shorts(std::int32_t* pairs, std::size_t first, Shorts values) {
  std::memcpy(reinterpret_cast<char*>(pairs) + first * sizeof values.raw, &values.raw, sizeof values.raw);
}
#else
HWY_INLINE Shorts broadcast(Factor factor) { return hn::BitCast(ds, hn::Set(di, factor)); }
HWY_INLINE void store_shorts(std::int32_t* pairs, std::size_t first, Shorts values) {
  hn::StoreU(hn::BitCast(di, values), di, pairs + first / 2);
}
#endif

HWY_INLINE Shorts times(Shorts values, Shorts factor) { return hn::MulFixedPoint15(values, factor); }

/// BlockClips, as the integer mix takes them.
struct CompactClips {
  std::size_t count;
  std::size_t shorts_per_frame;
  const std::int16_t* frames[max_active_clips][lanes];
  HWY_ALIGN Factor shares[max_active_clips][lanes];
  HWY_ALIGN Factor weights[max_active_clips][lanes];
  /// The weight, parted between the two frames.
  HWY_ALIGN Factor first_weights[max_active_clips][lanes];
  HWY_ALIGN Factor second_weights[max_active_clips][lanes];
  /// How many pairs of a lane's clips have nearly the same weight.
  HWY_ALIGN std::int32_t equal_pairs[lanes];
};

HWY_INLINE Ints count_equal_pairs(const BlockClips& clips) {
  // Weights that are further apart round differently, in any component of a rotation that is above 0.02.
  constexpr float nearly = 0x1p-9f;
  Ints pairs = 0;
  for (std::size_t row = 1; row < clips.count; ++row) {
    const Floats weight = load(clips.weights[row]);
    for (std::size_t before = 0; before < row; ++before) {
      const Floats other = load(clips.weights[before]);
      pairs = count_up((min(weight, other) > 0.0f) & (abs(weight - other) < nearly), pairs);
    }
  }
  return pairs;
}

HWY_INLINE void to_compact_clips(const Bank& bank, const BlockClips& clips, CompactClips& compact) {
  const std::int16_t* shorts = bank.compact_frame(0);
  const std::size_t shorts_per_frame = bank.compact.shorts_per_frame;
  compact.count = clips.count;
  compact.shorts_per_frame = shorts_per_frame;
  store(compact.equal_pairs, count_equal_pairs(clips));
  for (std::size_t row = 0; row < clips.count; ++row) {
    CROWDBLEND_UNROLL(8)
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      compact.frames[row][lane] = shorts + clips.frames[row][lane] * shorts_per_frame;
    }
    const Floats share = load(clips.shares[row]);
    const Floats weight = load(clips.weights[row]);
    const Ints whole = nearest_ints(weight * 32768.0f);
    const Ints second = to_fixed_point(weight * share);
    store(compact.shares[row], to_factors(to_fixed_point(share)));
    store(compact.weights[row], to_factors(min(whole, 32767)));
    store(compact.first_weights[row], to_factors(min(whole - second, 32767)));
    store(compact.second_weights[row], to_factors(second));
  }
}

/// `Count` mixed 16-bit values for each lane, two to a word.
template <std::size_t Count>
struct MixedRows {
  HWY_ALIGN std::int32_t pairs[lanes][Count / 2];

  /// Eight values of each lane's row, from `first` on, as floats that are `short_unit` times as large.
  HWY_INLINE std::array<Floats, 8> transposed(std::size_t first) const {
    IntVec columns[4];
    load_transposed(di, rows_from(pairs, first / 2), columns);
    constexpr std::size_t low = std::endian::native == std::endian::little ? 0 : 1;
    std::array<Floats, 8> values;
    CROWDBLEND_EACH_OF(i, 4) {
      Ints both;
      both.v[0] = columns[i];
      values[2 * i + low] = to_floats(shift_left<16>(both));
      values[2 * i + 1 - low] = to_floats(both & ~0xFFFF);
    }
    return values;
  }
};

struct ShortRotations {
  Shorts xyzw[4];
};

/// One clip's rotations at its time, from `first` in its frames.
HWY_INLINE ShortRotations rotations_at(const CompactClips& clips, std::size_t row, std::size_t lane,
                                       std::size_t first) {
  const std::int16_t* frame = clips.frames[row][lane] + first;
  const std::int16_t* next = frame + clips.shorts_per_frame;
  const Shorts share = broadcast(clips.shares[row][lane]);
  ShortRotations rotations;
  CROWDBLEND_EACH_OF(i, 4) {
    const Shorts from = hn::Load(ds, frame + i * group_joints);
    rotations.xyzw[i] = hn::Add(from, times(hn::Sub(hn::Load(ds, next + i * group_joints), from), share));
  }
  return rotations;
}

/// `weight`, negated where the rotations are in opposite hemispheres.
HWY_INLINE Shorts toward(const ShortRotations& a, const ShortRotations& b, Shorts weight) {
  const Shorts dot = hn::Add(hn::Add(times(a.xyzw[0], b.xyzw[0]), times(a.xyzw[1], b.xyzw[1])),
                             hn::Add(times(a.xyzw[2], b.xyzw[2]), times(a.xyzw[3], b.xyzw[3])));
  const Shorts opposite = hn::ShiftRight<15>(dot);
  return hn::Sub(hn::Xor(weight, opposite), opposite);
}

/// A weighted sum of rotations. Each product is rounded, and those errors mostly cancel. But clips of equal weight that
/// agree on a joint all round the same way, so a `Compensated` sum keeps the errors and adds them at the end.
template <bool Compensated>
class RotationSum {
 public:
  HWY_INLINE RotationSum() { CROWDBLEND_EACH_OF(i, 4) sums_[i] = errors_[i] = hn::Zero(ds); }

  HWY_INLINE void add(const ShortRotations& rotations, Shorts weight) {
    CROWDBLEND_EACH_OF(i, 4) {
      sums_[i] = hn::Add(sums_[i], times(rotations.xyzw[i], weight));
      if (!Compensated) continue;
      // The low half of twice the product is what rounding took, in 65536ths. Eight of them must fit the sum.
      const Shorts error = hn::Mul(rotations.xyzw[i], hn::Add(weight, weight));
      errors_[i] = hn::Add(errors_[i], hn::ShiftRight<3>(error));
    }
  }

  HWY_INLINE Shorts total(std::size_t i) const {
    constexpr std::int16_t one_8192nd = 4;
    return Compensated ? hn::Add(sums_[i], times(errors_[i], hn::Set(ds, one_8192nd))) : sums_[i];
  }

 private:
  Shorts sums_[4];
  Shorts errors_[4];
};

/// Mixes one character's rotations into `pairs`, one group after another.
template <bool Compensated>
HWY_INLINE void mix_rotations(const CompactClips& clips, std::size_t lane, std::span<const PassGroup> groups,
                              std::int32_t* pairs) {
  for (const PassGroup group : groups) {
    for (std::size_t joint = 0; joint < group_joints; joint += short_lanes) {
      const std::size_t first = group.index * group_shorts + joint;
      const ShortRotations pivot = rotations_at(clips, 0, lane, first);
      RotationSum<Compensated> sum;
      sum.add(pivot, broadcast(clips.weights[0][lane]));
      for (std::size_t row = 1; row < clips.count; ++row) {
        const ShortRotations rotations = rotations_at(clips, row, lane, first);
        sum.add(rotations, toward(pivot, rotations, broadcast(clips.weights[row][lane])));
      }
      CROWDBLEND_EACH_OF(i, 4) store_shorts(pairs, i * group_joints + joint, sum.total(i));
    }
    pairs += group_shorts / 2;
  }
}

HWY_NOINLINE void sample_rotations(const CompactClips& clips, std::span<const PassGroup> groups, Joints* joints) {
  MixedRows<max_pass_groups * group_shorts> mixed;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    if (HWY_UNLIKELY(clips.equal_pairs[lane] > 1)) {
      mix_rotations<true>(clips, lane, groups, mixed.pairs[lane]);
    } else {
      mix_rotations<false>(clips, lane, groups, mixed.pairs[lane]);
    }
  }
  for (std::size_t place = 0; place < groups.size(); ++place) {
    for (std::size_t first = 0; first < group_joints; first += 8) {
      if ((groups[place].needed >> first & 0xFF) == 0) continue;
      Joints* eight = joints + place * group_joints + first;
      CROWDBLEND_EACH_OF(i, 4) {
        const std::array<Floats, 8> values = mixed.transposed(place * group_shorts + i * group_joints + first);
        CROWDBLEND_UNROLL(8)
        for (std::size_t j = 0; j < 8; ++j) eight[j][first_rotation + i] = values[j];
      }
    }
  }
}

/// Mixes the 16 narrow tracks from `first` in the frames on.
HWY_NOINLINE void mix_narrow_tracks(const CompactClips& clips, std::size_t first, Floats* values) {
  MixedRows<group_joints> mixed;
  for (std::size_t track = 0; track < group_joints; track += short_lanes) {
    Shorts sums[lanes];
    CROWDBLEND_UNROLL(8)
    for (std::size_t lane = 0; lane < lanes; ++lane) sums[lane] = hn::Zero(ds);
    for (std::size_t row = 0; row < clips.count; ++row) {
      CROWDBLEND_UNROLL(8)
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const std::int16_t* frame = clips.frames[row][lane] + first + track;
        const Shorts from = times(hn::Load(ds, frame), broadcast(clips.first_weights[row][lane]));
        const Shorts to =
            times(hn::Load(ds, frame + clips.shorts_per_frame), broadcast(clips.second_weights[row][lane]));
        sums[lane] = hn::Add(sums[lane], hn::Add(from, to));
      }
    }
    CROWDBLEND_UNROLL(8)
    for (std::size_t lane = 0; lane < lanes; ++lane) store_shorts(mixed.pairs[lane], track, sums[lane]);
  }
  CROWDBLEND_EACH_OF(half, 2) {
    const std::array<Floats, 8> eight = mixed.transposed(8 * half);
    CROWDBLEND_UNROLL(8)
    for (std::size_t i = 0; i < 8; ++i) values[8 * half + i] = eight[i];
  }
}

HWY_INLINE void sample_narrow_tracks(const Bank& bank, const CompactClips& clips, std::span<const PassGroup> groups,
                                     Joints* joints) {
  const Track* tracks = bank.compact.narrow.list.data();
  const std::uint32_t* first_of_group = bank.compact.narrow.first_of_group.data();
  const std::size_t first_in_frame = group_count(bank.joints) * group_shorts;
  // Tracks are mixed 16 at a time, which may serve several groups.
  Floats values[group_joints];
  std::size_t mixed_end = 0;
  for (const PassGroup group : groups) {
    const std::size_t end = first_of_group[group.index + 1];
    for (std::size_t i = first_of_group[group.index]; i < end;) {
      if (i >= mixed_end) {
        if (!has_joint(group.needed, tracks[i].joint % group_joints)) {
          ++i;
          continue;
        }
        mixed_end = frame_pitch(i + 1);
        mix_narrow_tracks(clips, first_in_frame + mixed_end - group_joints, values);
      }
      const Floats* value = values + i % group_joints;
      for (const std::size_t stop = std::min(end, mixed_end); i < stop; ++i) {
        const Track& track = tracks[i];
        joints[track.joint % group_joints][track.component] = mul_add(*value++, track.step, track.centre);
      }
    }
    joints += group_joints;
  }
}

/// Few banks have any wide track, so their values are read one at a time.
HWY_NOINLINE Floats mix_wide_track(const CompactFrames& compact, const BlockClips& clips, std::size_t track) {
  const std::size_t pitch = compact.wide.list.size();
  Floats sum = 0.0f;
  for (std::size_t row = 0; row < clips.count; ++row) {
    float ends[2][lanes];
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const float* value = &compact.floats[clips.frames[row][lane] * pitch + track];
      ends[0][lane] = value[0];
      ends[1][lane] = value[pitch];
    }
    const Floats value = mul_add(load(ends[1]) - load(ends[0]), load(clips.shares[row]), load(ends[0]));
    sum = mul_add(value, load(clips.weights[row]), sum);
  }
  // A row that only other lanes use may turn -0 into +0. This does so always.
  return sum + 0.0f;
}

HWY_INLINE void sample_wide_tracks(const CompactFrames& compact, const BlockClips& clips,
                                   std::span<const PassGroup> groups, Joints* joints) {
  for (const PassGroup group : groups) {
    for (std::size_t i = compact.wide.first_of_group[group.index]; i < compact.wide.first_of_group[group.index + 1];
         ++i) {
      const Track& track = compact.wide.list[i];
      if (!has_joint(group.needed, track.joint % group_joints)) continue;
      joints[track.joint % group_joints][track.component] = mix_wide_track(compact, clips, i);
    }
    joints += group_joints;
  }
}

/// Fills the translations and scales that no track moves. Sampling leaves them as they are, so they may serve again.
HWY_NOINLINE void fill_constants(const Bank& bank, std::span<const PassGroup> groups, Joints* joints) {
  for (const PassGroup group : groups) {
    const JointValues* constants = &bank.compact.constants[group.index * group_joints];
    const JointBits scaled = bank.scaled[group.index];
    for (unsigned rest = group.needed; rest != 0; rest &= rest - 1) {
      const auto j = static_cast<std::size_t>(std::countr_zero(rest));
      CROWDBLEND_EACH_OF(i, 3) joints[j][i] = constants[j][i];
      if (!has_joint(scaled, j)) continue;
      CROWDBLEND_EACH_OF(i, 3) joints[j][first_scale + i] = constants[j][first_scale + i];
    }
    joints += group_joints;
  }
}

/// Fills all that fill_constants() does not. `joints` has those of one group after another.
HWY_NOINLINE void sample_compact(const Bank& bank, const BlockClips& clips, std::span<const PassGroup> groups,
                                 Joints* joints) {
  CompactClips compact;
  to_compact_clips(bank, clips, compact);
  sample_rotations(compact, groups, joints);
  sample_narrow_tracks(bank, compact, groups, joints);
  sample_wide_tracks(bank.compact, clips, groups, joints);
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
