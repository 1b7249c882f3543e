// Sampling a bank of either format into local transforms, and laying one layer's over those below it.
#if defined(CROWDBLEND_LAYERS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_LAYERS_INL_H
#undef CROWDBLEND_LAYERS_INL_H
#else
#define CROWDBLEND_LAYERS_INL_H
#endif

#include "kernels/highway/pose/compact-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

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

/// Fills what is the same for every character. sample_bank() leaves it as it is, so it may serve again.
HWY_NOINLINE void prepare_locals(const Bank& bank, std::span<const PassGroup> groups, Locals& locals) {
  for (std::size_t place = 0; place < groups.size(); ++place)
    locals.set_scaled(place, bank.scaled[groups[place].index]);
  if (bank.is_compact()) fill_constants(bank, groups, locals.joints);
}

HWY_INLINE void sample_bank(const Bank& bank, const BlockClips& clips, std::span<const PassGroup> groups,
                            Locals& locals) {
  (bank.is_compact() ? sample_compact : sample_exact)(bank, clips, groups, locals.joints);
}

/// What a block's characters take from a layer above the base.
struct LayerShares {
  /// The character's weight times the share of its clips that are not empty.
  Floats amount;
  Mask invalid;
};

/// Also fills `clips`, if any amount is positive. The slots of a character whose weight is 0 do not count.
HWY_INLINE LayerShares read_layer(const SampledLayer& layer, const Block& characters, BlockClips& clips) {
  const Floats weight = layer.strengths.size() != 0 ? gather(layer.strengths, characters) : 1.0f;
  const Mask is_weight = (weight >= 0.0f) & (weight <= 1.0f);
  const Mask counts = is_weight & (weight > 0.0f);
  if (!any(counts)) return {0.0f, ~is_weight};
  const Mask bad_slots = read_slots(layer, characters, clips);
  return {keep(except(counts, bad_slots), weight * load(clips.coverage)), ~is_weight | (counts & bad_slots)};
}

using Rotations = FourFloats;

HWY_INLINE Rotations rotation_of(const Joints& joint) {
  return {joint[first_rotation], joint[first_rotation + 1], joint[first_rotation + 2], joint[first_rotation + 3]};
}

/// The product that turns by `b` first, and then by `a`.
HWY_INLINE Rotations product(const Rotations& a, const Rotations& b) {
  constexpr std::size_t w = 3;
  Rotations result;
  CROWDBLEND_EACH_OF(i, 3) {
    const std::size_t j = (i + 1) % 3;
    const std::size_t k = (i + 2) % 3;
    result[i] = mul_add(a[w], b[i], mul_add(a[i], b[w], neg_mul_add(a[k], b[j], a[j] * b[k])));
  }
  result[w] = neg_mul_add(a[2], b[2], neg_mul_add(a[1], b[1], neg_mul_add(a[0], b[0], a[w] * b[w])));
  return result;
}

/// The formulas of Layering::replace. Rotations have any length, and the result has about that of `layer`'s.
struct Replacing {
  HWY_INLINE static Floats translation(const Floats& below, const Floats& layer, const Floats& amount) {
    return mul_add(layer - below, amount, below);
  }
  HWY_INLINE static Floats scale(const Floats& below, const Floats& layer, const Floats& amount) {
    return translation(below, layer, amount);
  }
  HWY_INLINE static Rotations rotation(const Joints& below, const Joints& layer, const Floats& amount) {
    const Floats kept = (1.0f - amount) * sqrt(rotation_dot(layer, layer) / rotation_dot(below, below));
    const Floats taken = toward(below, layer, amount);
    Rotations result;
    CROWDBLEND_EACH_OF(i, 4) result[i] = mul_add(layer[first_rotation + i], taken, below[first_rotation + i] * kept);
    return result;
  }
};

/// The formulas of Layering::add, where `layer` is a difference. The result's rotation has about the length of
/// `below`'s.
struct Adding {
  HWY_INLINE static Floats translation(const Floats& below, const Floats& layer, const Floats& amount) {
    return mul_add(layer, amount, below);
  }
  HWY_INLINE static Floats scale(const Floats& below, const Floats& layer, const Floats& amount) {
    return below * mul_add(layer - 1.0f, amount, 1.0f);
  }
  HWY_INLINE static Rotations rotation(const Joints& below, const Joints& layer, const Floats& amount) {
    const Floats taken = select(layer[first_rotation + 3] < 0.0f, -amount, amount) / sqrt(rotation_dot(layer, layer));
    Rotations turn;
    CROWDBLEND_EACH_OF(i, 3) turn[i] = layer[first_rotation + i] * taken;
    turn[3] = mul_add(layer[first_rotation + 3], taken, 1.0f - amount);
    return product(rotation_of(below), turn);
  }
};

/// Lanes whose amount is 0 keep their bits, so that no character depends on its neighbours.
template <class Formulas>
HWY_INLINE void lay_joint(const Joints& layer, bool layer_is_scaled, const Floats& amount, Joints& below,
                          bool& is_scaled) {
  const Mask shows = amount > 0.0f;
  const Rotations rotation = Formulas::rotation(below, layer, amount);
  CROWDBLEND_EACH_OF(i, 4) below[first_rotation + i] = select(shows, rotation[i], below[first_rotation + i]);
  CROWDBLEND_EACH_OF(i, 3) below[i] = select(shows, Formulas::translation(below[i], layer[i], amount), below[i]);
  if (!is_scaled && !layer_is_scaled) return;
  CROWDBLEND_EACH_OF(i, 3) {
    const Floats scale = is_scaled ? below[first_scale + i] : 1.0f;
    const Floats own = layer_is_scaled ? layer[first_scale + i] : 1.0f;
    below[first_scale + i] = select(shows, Formulas::scale(scale, own, amount), scale);
  }
  is_scaled = true;
}

/// The joints of a pass that a layer's mask lets through, and the place in the pass of each of their groups.
struct MaskedPass {
  PassGroups groups;
  std::array<std::size_t, max_pass_groups> places;
};

HWY_INLINE MaskedPass masked_pass(const SampledLayer& layer, std::span<const PassGroup> groups) {
  MaskedPass masked{};
  for (std::size_t place = 0; place < groups.size(); ++place) {
    const auto needed = static_cast<JointBits>(groups[place].needed & layer.masked_in[groups[place].index]);
    if (needed == 0) continue;
    masked.places[masked.groups.count] = place;
    masked.groups.list[masked.groups.count++] = {groups[place].index, needed};
  }
  return masked;
}

template <class Formulas>
HWY_NOINLINE void lay_joints(const Locals& own, const MaskedPass& masked, std::span<const float> mask,
                             const Floats& amount, Locals& below) {
  for (std::size_t place = 0; place < masked.groups.count; ++place) {
    const PassGroup group = masked.groups.list[place];
    for (unsigned rest = group.needed; rest != 0; rest &= rest - 1) {
      const auto j = static_cast<std::size_t>(std::countr_zero(rest));
      const std::size_t from = place * group_joints + j;
      const std::size_t to = masked.places[place] * group_joints + j;
      const float factor = mask.empty() ? 1.0f : mask[group.index * group_joints + j];
      lay_joint<Formulas>(own.joints[from], own.scaled[from], amount * factor, below.joints[to], below.scaled[to]);
    }
  }
}

/// Lays one layer over the local transforms of a pass. Never inlined, so that only calls with layers have this frame.
HWY_NOINLINE void apply_layer(const SampledLayer& layer, const Block& characters, std::span<const PassGroup> groups,
                              Locals& below) {
  const MaskedPass masked = masked_pass(layer, groups);
  if (masked.groups.count == 0) return;
  BlockClips clips;
  const Floats amount = read_layer(layer, characters, clips).amount;
  if (!any(amount > 0.0f)) return;
  const std::span<const PassGroup> own_groups(masked.groups.list.data(), masked.groups.count);
  Locals own;
  prepare_locals(*layer.bank, own_groups, own);
  sample_bank(*layer.bank, clips, own_groups, own);
  const auto lay = layer.bank->options.layering == Layering::add ? lay_joints<Adding> : lay_joints<Replacing>;
  lay(own, masked, layer.mask, amount, below);
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
