// The heaviest clips of each character, by compare and select in registers.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/ranking/top_k-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// Inserts a clip that is later than all in the top k, so it loses ties.
template <std::size_t Size>
HWY_INLINE void insert(TopK<Size>& top, const Floats& weight, const Ints& clip) {
  insert_key(top.weight, weight, [&](std::size_t s) HWY_ATTR {
    const Ints incoming = s == 0 ? clip : select(weight > top.weight[s - 1], top.clip[s - 1], clip);
    top.clip[s] = select(weight > top.weight[s], incoming, top.clip[s]);
  });
}

template <std::size_t Slots, std::size_t Size>
void rank_planes(Planes<const float> weights, std::size_t clip_count, std::size_t count, ClipWeights out) {
  for (std::size_t i = 0; i < count; i += block) {
    TopK<Size> top;
    CROWDBLEND_UNROLL(9)
    for (std::size_t s = 0; s < Size; ++s) {
      top.weight[s] = 0.0f;
      top.clip[s] = 0;
    }
    Ints index = 0;
    for (std::size_t clip = 0; clip < clip_count; ++clip, index = index + 1)
      insert(top, load(weights[clip] + i), index);
    store_top_k<Slots>(top, out.from(i));
  }
}

/// Orders two places. Weights are not negative, so their bits compare as they do, and adding 1 for the lower clip
/// breaks a tie.
template <std::size_t Size>
HWY_INLINE void order(TopK<Size>& top, std::size_t high, std::size_t low) {
  const Floats a = top.weight[high];
  const Floats b = top.weight[low];
  const Ints a_clip = top.clip[high];
  const Mask swap = count_up(a_clip > top.clip[low], bits_of(b)) > bits_of(a);
  top.weight[high] = max(a, b);
  top.weight[low] = min(a, b);
  top.clip[high] = select(swap, top.clip[low], a_clip);
  top.clip[low] = select(swap, a_clip, top.clip[low]);
}

/// Sorts `Count` candidates and keeps `Size` of them. They come in any order of clips, so insert() would break their
/// ties wrongly. On AVX2, the top 3 of `angular` takes 1.6 times as long from a plane for each of 9 clips, and 3.4
/// times for 32.
template <std::size_t Count, std::size_t Slots, std::size_t Size>
void rank_candidates(ClipWeights candidates, std::size_t count, ClipWeights out) {
  for (std::size_t i = 0; i < count; i += block) {
    TopK<Count> all;
    CROWDBLEND_UNROLL(4)
    for (std::size_t c = 0; c < Count; ++c) {
      all.weight[c] = load(candidates.weights[c] + i);
      all.clip[c] = load(candidates.clips[c] + i);
      CROWDBLEND_UNROLL(4)
      for (std::size_t s = c; s > 0; --s) order(all, s - 1, s);
    }
    TopK<Size> kept;
    CROWDBLEND_UNROLL(4)
    for (std::size_t s = 0; s < Size; ++s) {
      kept.weight[s] = all.weight[s];
      kept.clip[s] = all.clip[s];
    }
    store_top_k<Slots>(kept, out.from(i));
  }
}

/// Finds the instance for the number of slots.
template <std::size_t Slots = 1>
void from_planes(Planes<const float> weights, std::size_t clip_count, std::size_t count, const Ranking& ranking) {
  assert(count % block == 0 && ranking.slots >= 1 && ranking.slots <= max_active_clips);
  if constexpr (Slots < 8) {
    if (ranking.slots > Slots) return from_planes<Slots + 1>(weights, clip_count, count, ranking);
  }
  (ranking.continuous ? rank_planes<Slots, Slots + 1> : rank_planes<Slots, Slots>)(weights, clip_count, count,
                                                                                   ranking.out);
}

/// Finds the instance for the numbers of candidates and slots.
template <std::size_t Count = 1, std::size_t Slots = 1>
void from_candidates(ClipWeights candidates, std::size_t candidate_count, std::size_t count, const Ranking& ranking) {
  assert(count % block == 0 && ranking.slots >= 1 && ranking.slots <= max_active_clips);
  assert(candidate_count >= 1 && candidate_count <= max_candidates);
  if constexpr (Count < max_candidates && Slots == 1) {
    if (candidate_count > Count) return from_candidates<Count + 1>(candidates, candidate_count, count, ranking);
  }
  if constexpr (Slots < Count) {
    if (ranking.slots > Slots) return from_candidates<Count, Slots + 1>(candidates, candidate_count, count, ranking);
    if (ranking.continuous) return rank_candidates<Count, Slots, Slots + 1>(candidates, count, ranking.out);
  }
  rank_candidates<Count, Slots, Slots>(candidates, count, ranking.out);
  for (std::size_t spare = Slots; spare < ranking.slots; ++spare) {
    std::fill_n(ranking.out.clips[spare], count, 0);
    std::fill_n(ranking.out.weights[spare], count, 0.0f);
  }
}

constexpr RankKernels ranking_entry{from_planes<>, from_candidates<>};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<RankKernels> ranking = CROWDBLEND_PER_TARGET(ranking_entry);
}  // namespace crowdblend::detail::highway
#endif
