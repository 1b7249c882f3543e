// The heaviest of up to 16 weights that are at most 1. Such a weight has only 28 bits that matter, which leaves four
// for its clip, so ranking takes nothing but integer minima and maxima. The results are those of ranking-inl.h,
// which on AVX2 takes 1.4 to 1.5 times as long for the top 3 of 9 or 16 clips.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/ranking/top_k-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

template <std::size_t Slots, std::size_t Size>
void rank_packed(Planes<const float> weights, std::size_t clip_count, std::size_t count, ClipWeights out) {
  constexpr float shrink = 0x1p-126f / lightest_active;  // Anything lighter is flushed to 0.
  for (std::size_t i = 0; i < count; i += block) {
    std::array<Ints, Size> keys;
    CROWDBLEND_UNROLL(9)
    for (std::size_t s = 0; s < Size; ++s) keys[s] = 0;
    Ints tag = 15;
    for (std::size_t clip = 0; clip < clip_count; ++clip, tag = tag - 1) {
      const Ints key = shift_left<4>(bits_of(load(weights[clip] + i) * shrink)) | tag;
      insert_key</*Unsigned=*/true>(keys, key);
    }
    TopK<Size> top;
    CROWDBLEND_UNROLL(9)
    for (std::size_t s = 0; s < Size; ++s) {
      top.weight[s] = from_bits(shift_right_unsigned<4>(keys[s])) * (1 / shrink);
      top.clip[s] = Ints(15) - (keys[s] & 15);
    }
    store_top_k<Slots, true>(top, out.from(i));
  }
}

/// Finds the instance for the number of slots.
template <std::size_t Slots = 1>
void from_planes(Planes<const float> weights, std::size_t clip_count, std::size_t count, const Ranking& ranking) {
  assert(count % block == 0 && ranking.slots >= 1 && ranking.slots <= max_packed_slots);
  assert(clip_count <= max_packed_clips);
  if constexpr (Slots < max_packed_slots) {
    if (ranking.slots > Slots) return from_planes<Slots + 1>(weights, clip_count, count, ranking);
  }
  (ranking.continuous ? rank_packed<Slots, Slots + 1> : rank_packed<Slots, Slots>)(weights, clip_count, count,
                                                                                   ranking.out);
}

constexpr RankKernels packed_ranking_entry{from_planes<>, nullptr};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<RankKernels> packed_ranking = CROWDBLEND_PER_TARGET(packed_ranking_entry);
}  // namespace crowdblend::detail::highway
#endif
