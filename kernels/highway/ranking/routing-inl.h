// Each character's heaviest leaves, gathered from the spaces of a tree to which it gives weight.
//
// A place is one integer: a weight in fixed point, above the leaf counted down. Ranking is then nothing but integer
// minima and maxima, and a character's top k is a row that is quick to load and store.
//
// On AVX2, weighing every leaf and then ranking takes twice as long for the top 4 of a line of 4 rings with 9 clips
// each, and five times as long for 16 rings.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/ranking/top_k-inl.h"
#include "kernels/highway/simd/lookup-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// The bits of a place that hold the leaf.
HWY_INLINE std::int32_t leaf_mask(const TopKRows& top_k) {
  return static_cast<std::int32_t>(std::bit_ceil(top_k.leaf_count) - 1);
}

HWY_INLINE Floats weight_of_clip(const Candidates& candidates, std::uint32_t clip, std::size_t i) {
  const ClipWeights& planes = candidates.planes;
  if (planes.clips.data == nullptr) return load(planes.weights[clip] + i);
  Floats weight = 0.0f;
  for (std::size_t c = 0; c < candidates.count; ++c)
    weight = weight + keep(equal(load(planes.clips[c] + i), index_of(clip)), load(planes.weights[c] + i));
  return weight;
}

/// Moves the lanes of a mask to the front of a vector.
class Compressor {
 public:
#if HWY_TARGET == HWY_AVX2  // With GCC, Highway 1.0 copies its table to the stack for every vector.
  HWY_INLINE explicit Compressor(hn::Mask<FloatTag> mask) {
    static constexpr auto lanes_of_mask = [] {
      std::array<std::uint64_t, 256> table{};  // A byte for each lane that is set.
      for (std::size_t bits = 0; bits < table.size(); ++bits) {
        for (std::size_t lane = 8; lane-- > 0;) {
          if ((bits >> lane & 1) != 0) table[bits] = table[bits] << 8 | lane;
        }
      }
      return table;
    }();
    order_ = _mm256_cvtepu8_epi32(
        _mm_loadl_epi64(reinterpret_cast<const __m128i*>(&lanes_of_mask[_mm256_movemask_ps(mask.raw)])));
  }
  HWY_INLINE FloatVec operator()(FloatVec values) const { return {_mm256_permutevar8x32_ps(values.raw, order_)}; }

 private:
  __m256i order_;
#else
  HWY_INLINE explicit Compressor(hn::Mask<FloatTag> mask) : mask_(mask) {}
  HWY_INLINE FloatVec operator()(FloatVec values) const { return hn::Compress(values, mask_); }

 private:
  hn::Mask<FloatTag> mask_;
#endif
};

std::size_t route(const Candidates& given, std::uint32_t clip, const IndexList& list, const IndexList& out) {
  const Candidates candidates = given;
  const IndexList from = list;
  const IndexList to = out;
  std::size_t size = 0;
  for (std::size_t i = 0; i < from.size; i += block) {
    const Floats share = weight_of_clip(candidates, clip, i) * load(from.shares + i);
    const Ints characters = load(from.characters + i);
    const Mask goes = share > 0.0f;
    CROWDBLEND_EACH {
      const Compressor compressed(goes.v[k]);
      hn::StoreU(compressed(share.v[k]), df, to.shares + size);
      hn::StoreU(hn::BitCast(du, compressed(hn::BitCast(df, characters.v[k]))), du, to.characters + size);
      size += hn::CountTrue(df, goes.v[k]);
    }
  }
  return size;
}

void merge_planes(Planes<float> weights, std::size_t clip_count, const ClipTable& table, std::size_t count) {
  for (std::size_t clip = 0; clip < clip_count; ++clip) {
    const auto first = std::bit_cast<std::uint32_t>(table.entries[clip]);
    if (first == clip) continue;
    for (std::size_t i = 0; i < count; i += block) {
      store(weights[first] + i, load(weights[first] + i) + load(weights[clip] + i));
      store(weights[clip] + i, Floats(0.0f));
    }
  }
}

void merge_clips(const Candidates& candidates, const ClipTable& table, std::size_t count) {
  const ClipWeights planes = candidates.planes;
  if (planes.clips.data == nullptr) return merge_planes(planes.weights, candidates.count, table, count);
  for (std::size_t c = 0; c < candidates.count; ++c) {
    for (std::size_t i = 0; i < count; i += block) {
      const Ints clip = bits_of(look_up(table.entries, table.size, load(planes.clips[c] + i)));
      Floats weight = load(planes.weights[c] + i);
      for (std::size_t earlier = 0; earlier < c; ++earlier) {
        const Mask same = equal(load(planes.clips[earlier] + i), clip);
        store(planes.weights[earlier] + i, load(planes.weights[earlier] + i) + keep(same, weight));
        weight = drop(same, weight);
      }
      store(planes.clips[c] + i, clip);
      store(planes.weights[c] + i, weight);
    }
  }
}

/// The top k rows of some characters, from one of their places on.
template <std::size_t Places>
struct RowsOfLanes {
  float* first;
  const std::uint32_t* characters;
  HWY_INLINE float* operator[](std::size_t lane) const { return first + std::size_t{characters[lane]} * Places; }
};

template <std::size_t Places>
HWY_INLINE std::array<Ints, Places> load_places(const TopKRows& top_k, const std::uint32_t* characters) {
  std::array<Ints, Places> places;
  CROWDBLEND_EACH {
    CROWDBLEND_UNROLL(2)
    for (std::size_t place = 0; place < Places; place += 4) {
      FloatVec columns[4];
      load_transposed(df, RowsOfLanes<Places>{reinterpret_cast<float*>(top_k.rows) + place, characters + k * lanes},
                      columns);
      CROWDBLEND_UNROLL(4)
      for (std::size_t j = 0; j < 4; ++j) places[place + j].v[k] = hn::BitCast(di, columns[j]);
    }
  }
  return places;
}

template <std::size_t Places>
HWY_INLINE void store_places(const std::array<Ints, Places>& places, const TopKRows& top_k,
                             const std::uint32_t* characters) {
  CROWDBLEND_EACH {
    CROWDBLEND_UNROLL(2)
    for (std::size_t place = 0; place < Places; place += 4) {
      FloatVec columns[4];
      CROWDBLEND_UNROLL(4)
      for (std::size_t j = 0; j < 4; ++j) columns[j] = hn::BitCast(df, places[place + j].v[k]);
      store_transposed(df, columns,
                       RowsOfLanes<Places>{reinterpret_cast<float*>(top_k.rows) + place, characters + k * lanes});
    }
  }
}

template <std::size_t Places, bool Sparse>
void offer_as(const Candidates candidates, const ClipTable table, const IndexList list, const TopKRows top_k) {
  constexpr float largest_below_2_31 = 0x1p31f - 128;
  const std::int32_t mask = leaf_mask(top_k);
  const Floats half_step = static_cast<float>(mask + 1) / 2;
  for (std::size_t i = 0; i < list.size; i += block) {
    std::array<Ints, Places> places = load_places<Places>(top_k, list.characters + i);
    const Floats scale = load(list.shares + i) * 0x1p31f;
    for (std::size_t c = 0; c < candidates.count; ++c) {
      const Ints leaf = bits_of(Sparse ? look_up(table.entries, table.size, load(candidates.planes.clips[c] + i))
                                       : Floats(table.entries[c]));
      const Floats fixed = min(mul_add(load(candidates.planes.weights[c] + i), scale, half_step), largest_below_2_31);
      // Negative for a leaf of -1, and so below even an empty place.
      const Ints key = (truncated_ints(fixed) | mask) ^ leaf;
      insert_key(places, key);
    }
    store_places<Places>(places, top_k, list.characters + i);
  }
}

void offer(const Candidates& candidates, const ClipTable& table, const IndexList& list, const TopKRows& top_k) {
  assert(top_k.slots >= 1 && top_k.slots <= max_active_clips);
  const bool sparse = candidates.planes.clips.data != nullptr;
  const auto kernel = top_k_places(top_k.slots) == 4 ? (sparse ? offer_as<4, true> : offer_as<4, false>)
                                                     : (sparse ? offer_as<8, true> : offer_as<8, false>);
  kernel(candidates, table, list, top_k);
}

template <std::size_t Places>
void read_as(const TopKRows top_k, std::size_t count, ClipWeights wanted) {
  constexpr std::uint32_t in_order[stage_block] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  const std::int32_t mask = leaf_mask(top_k);
  for (std::size_t i = 0; i < count; i += block) {
    const auto places = load_places<Places>({top_k.rows + i * Places, 0, 0}, in_order);
    Floats weights[Places];
    Floats sum = 0.0f;
    CROWDBLEND_UNROLL(8)
    for (std::size_t slot = 0; slot < Places; ++slot) {
      const Floats weight = to_floats(places[slot] & ~mask);
      weights[slot] = keep(weight >= lightest_wanted * 0x1p31f, weight);
      if (slot < top_k.slots) sum = sum + weights[slot];
    }
    CROWDBLEND_UNROLL(8)
    for (std::size_t slot = 0; slot < Places; ++slot) {
      if (slot >= top_k.slots) break;
      store(wanted.weights[slot] + i, weights[slot] / sum);
      store(wanted.clips[slot] + i, (places[slot] & mask) ^ mask);
    }
  }
}

void read(const TopKRows& top_k, std::size_t count, ClipWeights wanted) {
  assert(count % block == 0);
  (top_k_places(top_k.slots) == 4 ? read_as<4> : read_as<8>)(top_k, count, wanted);
}

constexpr RoutingKernels routing_entry{1, route, merge_clips, offer, read};

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<RoutingKernels> routing = CROWDBLEND_PER_TARGET(routing_entry);
}  // namespace crowdblend::detail::highway
#endif
