// Reading a block of characters' slots: which frames of a bank each one mixes, and whether it is valid.
#if defined(CROWDBLEND_BLOCK_CLIPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_BLOCK_CLIPS_INL_H
#undef CROWDBLEND_BLOCK_CLIPS_INL_H
#else
#define CROWDBLEND_BLOCK_CLIPS_INL_H
#endif

#include <limits>

#include "kernels/highway/pose/locals-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// A clip for each lane: `share` of the way from `frame` to the next.
struct LaneClips {
  Ints frame;
  Floats share;
  Floats weight;
};

/// The clips of a block, in as many rows as there are slots that any of its characters uses. Each lane has its heaviest
/// clip in the first row, and its weights sum to 1. Where a lane does not use a row, the weight is 0 and the frame is
/// one that may be read.
struct BlockClips {
  std::size_t count;
  HWY_ALIGN std::int32_t frames[max_active_clips][lanes];
  HWY_ALIGN float shares[max_active_clips][lanes];
  HWY_ALIGN float weights[max_active_clips][lanes];
  /// Empty clips have no row. This is the share of all the weight that the others have.
  HWY_ALIGN float coverage[lanes];

  HWY_INLINE void set(std::size_t row, const LaneClips& clips) {
    store(frames[row], clips.frame);
    store(shares[row], clips.share);
    store(weights[row], clips.weight);
  }
};

HWY_INLINE LaneClips select(const Mask& m, const LaneClips& yes, const LaneClips& no) {
  return {select(m, yes.frame, no.frame), select(m, yes.share, no.share), select(m, yes.weight, no.weight)};
}

HWY_INLINE Mask is_finite(const Floats& a) { return abs(a) <= std::numeric_limits<float>::max(); }

/// Each lane's value, as Floats or Ints.
template <class T>
HWY_INLINE auto gather(Strided<const T> view, const Block& characters) {
  const bool is_dense = view.stride() == sizeof(T) && reinterpret_cast<std::uintptr_t>(view.data()) % sizeof(T) == 0;
  if (is_dense && characters.is_consecutive) return load(view.data() + characters.characters[0]);
  T values[lanes];
  for (std::size_t lane = 0; lane < lanes; ++lane) values[lane] = value_at(view, characters.characters[lane]);
  return load(values);
}

/// `leaves` are of the bank, and `times` are finite. An empty clip gets no weight.
HWY_INLINE LaneClips find_frames(const Bank& bank, const Ints& leaves, const Floats& times, const Floats& weights) {
  std::int32_t indices[lanes];
  store(indices, leaves);
  LaneRows<const float> rows;
  CROWDBLEND_UNROLL(8)
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    rows.rows[lane] = reinterpret_cast<const float*>(&bank.leaf_rows[indices[lane]]);
  }
  const auto [first, last_interval, rate, rate_remainder] = load_four(rows);
  // No clip is as long as this bound, which keeps the products finite.
  const Floats time = min(at_least_zero(times), 1e7f);
  const Ints interval = min(truncated_ints(min(time * rate, float{max_bank_frames})), bits_of(last_interval));
  const Floats share = mul_add(time, rate_remainder, mul_add(time, rate, -to_floats(interval)));
  const Mask has_frames = bits_of(last_interval) > -1;
  return {keep(has_frames, bits_of(first) + interval), clamp_to_unit(share), keep(has_frames, weights)};
}

/// By way of the heaviest, so that the sum cannot overflow. `mean_empty` is the weight of the empty clips, over
/// max_active_clips for the same reason.
HWY_INLINE void normalize_clip_weights(BlockClips& clips, const Floats& mean_empty) {
  const Floats heaviest = max(load(clips.weights[0]), std::numeric_limits<float>::min());
  Floats sum = 1.0f;
  for (std::size_t row = 1; row < clips.count; ++row) {
    const Floats relative = load(clips.weights[row]) / heaviest;
    store(clips.weights[row], relative);
    sum = sum + relative;
  }
  const Floats inverse = 1.0f / sum;
  const Floats empty_per_full = mean_empty / heaviest * float{max_active_clips} * inverse;
  store(clips.coverage, keep(load(clips.weights[0]) > 0.0f, 1.0f / (1.0f + empty_per_full)));
  store(clips.weights[0], inverse);
  for (std::size_t row = 1; row < clips.count; ++row) store(clips.weights[row], load(clips.weights[row]) * inverse);
}

/// A block's work is long, and its slots are a few bytes from each of many planes, which the processor does not
/// foresee.
HWY_INLINE void prefetch_slots(const SampledLayer& layer, std::size_t character) {
  for (std::size_t slot = 0; slot < layer.clips.columns(); ++slot) {
    hwy::Prefetch(layer.clips.column(slot).slice(character, 1).data());
    hwy::Prefetch(layer.weights.column(slot).slice(character, 1).data());
    hwy::Prefetch(layer.times.column(slot).slice(character, 1).data());
  }
}

/// Fills `clips`, and returns the lanes that are invalid.
HWY_NOINLINE Mask read_slots(const SampledLayer& layer, const Block& characters, BlockClips& clips) {
  const Ints last_leaf = index_of(layer.bank->leaves.size() - 1);
  Mask invalid = no_lanes();
  LaneClips heaviest{0, 0.0f, 0.0f};
  Mask plays_any = no_lanes();
  Floats mean_empty = 0.0f;
  std::size_t count = 0;
  for (std::size_t slot = 0; slot < layer.clips.columns(); ++slot) {
    const Floats weight = gather(layer.weights.column(slot), characters);
    const Mask is_weight = (weight >= 0.0f) & is_finite(weight);
    invalid = invalid | ~is_weight;
    const Mask has_weight = is_weight & (weight >= std::numeric_limits<float>::min());
    if (!any(has_weight)) continue;

    const Ints leaf = gather(layer.clips.column(slot), characters);
    const Floats time = gather(layer.times.column(slot), characters);
    const Mask plays = has_weight & equal(min_unsigned(leaf, last_leaf), leaf) & is_finite(time);
    invalid = invalid | except(has_weight, plays);
    const LaneClips next = find_frames(*layer.bank, keep(plays, leaf), keep(plays, time), keep(plays, weight));
    plays_any = plays_any | plays;
    mean_empty = mul_add(keep(plays, weight) - next.weight, 1.0f / max_active_clips, mean_empty);
    if (!any(next.weight > 0.0f)) continue;
    const Mask is_heavier = next.weight > heaviest.weight;
    // The first slot displaces nothing, so its row is left for the heaviest.
    clips.set(count++, select(is_heavier, heaviest, next));
    heaviest = select(is_heavier, next, heaviest);
  }
  clips.set(0, heaviest);
  clips.count = count;
  normalize_clip_weights(clips, mean_empty);
  return invalid | ~plays_any;
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
