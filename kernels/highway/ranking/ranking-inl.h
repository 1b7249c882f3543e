// The heaviest clips of each character, by compare and select in registers.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/ranking/podium-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// Inserts a clip that is later than all on the podium, so it loses ties.
template <std::size_t Size>
HWY_INLINE void insert(Podium<Size>& podium, const Floats& weight, const Ints& clip) {
  CROWDBLEND_UNROLL(9)
  for (std::size_t step = 1; step < Size; ++step) {
    const std::size_t s = Size - step;
    const Ints incoming = select(weight > podium.weight[s - 1], podium.clip[s - 1], clip);
    podium.clip[s] = select(weight > podium.weight[s], incoming, podium.clip[s]);
    podium.weight[s] = max(podium.weight[s], min(podium.weight[s - 1], weight));
  }
  podium.clip[0] = select(weight > podium.weight[0], clip, podium.clip[0]);
  podium.weight[0] = max(podium.weight[0], weight);
}

template <std::size_t Slots, std::size_t Size>
void rank_planes(Planes<const float> weights, std::size_t clip_count, std::size_t count, ClipWeights out) {
  for (std::size_t i = 0; i < count; i += block) {
    Podium<Size> podium;
    CROWDBLEND_UNROLL(9)
    for (std::size_t s = 0; s < Size; ++s) podium.weight[s] = 0.0f, podium.clip[s] = 0;
    Ints index = 0;
    for (std::size_t clip = 0; clip < clip_count; ++clip, index = index + 1)
      insert(podium, load(weights[clip] + i), index);
    store_podium<Slots>(podium, out.from(i));
  }
}

/// Orders two places. Weights are not negative, so their bits compare as they do, and adding 1 for the lower clip
/// breaks a tie.
template <std::size_t Size>
HWY_INLINE void order(Podium<Size>& podium, std::size_t high, std::size_t low) {
  const Floats a = podium.weight[high];
  const Floats b = podium.weight[low];
  const Ints a_clip = podium.clip[high];
  const Mask swap = count_up(a_clip > podium.clip[low], bits_of(b)) > bits_of(a);
  podium.weight[high] = max(a, b);
  podium.weight[low] = min(a, b);
  podium.clip[high] = select(swap, podium.clip[low], a_clip);
  podium.clip[low] = select(swap, a_clip, podium.clip[low]);
}

/// Sorts `Count` candidates and keeps `Size` of them.
template <std::size_t Count, std::size_t Slots, std::size_t Size>
void rank_candidates(ClipWeights candidates, std::size_t count, ClipWeights out) {
  for (std::size_t i = 0; i < count; i += block) {
    Podium<Count> all;
    CROWDBLEND_UNROLL(4)
    for (std::size_t c = 0; c < Count; ++c) {
      all.weight[c] = load(candidates.weights[c] + i);
      all.clip[c] = load(candidates.clips[c] + i);
      CROWDBLEND_UNROLL(4)
      for (std::size_t s = c; s > 0; --s) order(all, s - 1, s);
    }
    Podium<Size> kept;
    CROWDBLEND_UNROLL(4)
    for (std::size_t s = 0; s < Size; ++s) kept.weight[s] = all.weight[s], kept.clip[s] = all.clip[s];
    store_podium<Slots>(kept, out.from(i));
  }
}

/// Finds the instance for the number of slots.
template <std::size_t Slots = 1>
void from_planes(Planes<const float> weights, std::size_t clip_count, std::size_t count, const Ranking& ranking) {
  if constexpr (Slots < 8) {
    if (ranking.slots > Slots) return from_planes<Slots + 1>(weights, clip_count, count, ranking);
  }
  (ranking.continuous ? rank_planes<Slots, Slots + 1> : rank_planes<Slots, Slots>)(weights, clip_count, count,
                                                                                   ranking.out);
}

/// Finds the instance for the numbers of candidates and slots.
template <std::size_t Count = 1, std::size_t Slots = 1>
void from_candidates(ClipWeights candidates, std::size_t candidate_count, std::size_t count, const Ranking& ranking) {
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
