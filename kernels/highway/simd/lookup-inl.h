// Table lookups and searches with a different index in each lane. Which method runs never changes a result.
#if defined(CROWDBLEND_LOOKUP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_LOOKUP_INL_H
#undef CROWDBLEND_LOOKUP_INL_H
#else
#define CROWDBLEND_LOOKUP_INL_H
#endif

#include "kernels/highway/simd/runs-inl.h"
#include "kernels/highway/simd/transpose-inl.h"
#include "kernels/tables/lookup.hpp"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// `table` has at most `lanes` entries and is padded to that many.
HWY_INLINE Floats permute(const float* table, const Ints& index) {
  FloatVec entries = hn::LoadU(df, table);
#if HWY_TARGET == HWY_AVX2 && (HWY_COMPILER_GCC || HWY_COMPILER_CLANG)
  asm("" : "+x"(entries.raw));  // On Zen 3, a permute straight from memory takes twice as long.
#endif
  CROWDBLEND_MAP(Floats, hn::TableLookupLanes(entries, hn::IndicesFromVec(df, index.v[k])))
}

/// As permute, for up to twice as many entries.
HWY_INLINE Floats permute_two(const float* table, const Ints& index) {
#if HWY_TARGET == HWY_AVX3  // Highway 1.0 has no name for this instruction.
  CROWDBLEND_MAP(
      Floats, FloatVec{_mm512_permutex2var_ps(_mm512_loadu_ps(table), index.v[k].raw, _mm512_loadu_ps(table + lanes))})
#else
  const Ints lane = index & index_of(lanes - 1);
  return select(index > index_of(lanes - 1), permute(table + lanes, lane), permute(table, lane));
#endif
}

/// The most entries that permutes read faster than loads do.
constexpr std::size_t most_permuted = lanes == 16 ? 4 * lanes : 2 * lanes;

/// As permute, for up to most_permuted entries.
HWY_INLINE Floats permute_many(const float* table, std::size_t size, const Ints& index) {
  assert(size <= most_permuted);
  if (size <= lanes) return permute(table, index);
  if (most_permuted == 2 * lanes || size <= 2 * lanes) return permute_two(table, index);
  return select(index > index_of(2 * lanes - 1), permute_two(table + 2 * lanes, index), permute_two(table, index));
}

/// `table[index]`, where the table has `size` entries and is padded to at least `register_entries`.
HWY_INLINE Floats look_up(const float* table, std::size_t size, const Ints& index) {
  if (lanes > 1 && size <= most_permuted) return permute_many(table, size, index);
  CROWDBLEND_MAP(Floats, hn::GatherIndex(df, table, index.v[k]))
}

/// The rows that one vector's lanes have chosen, at `Step` floats for each unit of an index.
template <std::size_t Step>
struct ChosenRows {
  const float* values;
  const std::uint32_t* indices;
  HWY_INLINE const float* operator[](std::size_t lane) const { return values + std::size_t{indices[lane]} * Step; }
};

/// Fields 0 to Fields - 1 of each lane's row.
template <std::size_t Fields, std::size_t Step>
HWY_INLINE std::array<Floats, Fields> load_rows(const float* values, const std::uint32_t* indices) {
  std::array<Floats, Fields> fields;
  CROWDBLEND_EACH {
    FloatVec columns[RowTable::row_size];
    load_transposed(df, ChosenRows<Step>{values, indices + k * lanes}, columns);
    if constexpr (Fields > 4) load_transposed(df, ChosenRows<Step>{values + 4, indices + k * lanes}, columns + 4);
    CROWDBLEND_UNROLL(8)
    for (std::size_t field = 0; field < Fields; ++field) fields[field].v[k] = columns[field];
  }
  return fields;
}

/// The same for rows that start at `values + offset`.
template <std::size_t Fields>
HWY_INLINE std::array<Floats, Fields> load_rows(const float* values, const Ints& offset) {
  HWY_ALIGN std::uint32_t offsets[block];
  store(offsets, offset);
  // Reading the offsets back from memory is cheaper than the lane extractions that compilers would prefer.
  const std::uint32_t* stored = offsets;
#if HWY_COMPILER_GCC || HWY_COMPILER_CLANG
  if (lanes > 1) asm("" : "+r"(stored) : "m"(offsets));
#endif
  return load_rows<Fields, 1>(values, stored);
}

/// Whether a table is read from registers. Passes are templates on this, which keeps the choice out of their loops.
HWY_INLINE bool fits_registers(const RowTable& table) {
  return lanes > 1 && table.size() <= (lanes >= 8 ? most_permuted : lanes);
}

/// The first fields of each lane's row.
template <bool InRegisters, std::size_t Fields>
HWY_INLINE std::array<Floats, Fields> look_up(const RowTable& table, const Ints& row) {
  static_assert(RowTable::row_size == 8 && Fields <= 8);
  if (!InRegisters) return load_rows<Fields>(table.rows(), shift_left<3>(row));
  const std::size_t size = lanes >= 8 ? table.size() : lanes;
  std::array<Floats, Fields> fields;
  CROWDBLEND_UNROLL(8)
  for (std::size_t field = 0; field < Fields; ++field) {
    fields[field] = permute_many(table.column(field), size, row);
  }
  return fields;
}

/// The same, for a loop that is too long to have twice.
template <std::size_t Fields>
HWY_INLINE std::array<Floats, Fields> look_up(const RowTable& table, const Ints& row) {
  if (fits_registers(table)) return look_up<true, Fields>(table, row);
  return look_up<false, Fields>(table, row);
}

/// The same for rows whose numbers are in memory already.
template <std::size_t Fields>
HWY_INLINE std::array<Floats, Fields> look_up(const RowTable& table, const std::uint32_t* rows) {
  // On AVX2, transposing four fields costs about as much as three permutes.
  const bool permutes = HWY_TARGET != HWY_AVX2 || Fields * (table.size() > lanes ? 2 : 1) <= 3;
  if (permutes && fits_registers(table)) return look_up<true, Fields>(table, load(rows));
  return load_rows<Fields, RowTable::row_size>(table.rows(), rows);
}

/// An integer that rises with the value, and is the same for both zeros: ordered_key() in tables/lookup.hpp.
HWY_INLINE Ints ordered_keys(const Floats& value) {
  return select_negative(value, Ints(0) - bits_of(abs(value)), bits_of(value));
}

/// One level of a binary search: the half of each lane's group that holds its key. `middles` and `groups` are those
/// of a Thresholds::Level.
HWY_INLINE Ints halve_group(const float* middles, std::size_t groups, const Ints& group, const Ints& key) {
  return count_up(key > bits_of(look_up(middles, groups, group)), group + group);
}

/// For each of a run's values, how many of the thresholds are below its ordered key. `values[i]` gives a block of
/// floats, and `counts` is read and set as a Column is.
template <class Values, class Counts>
HWY_INLINE void count_below(const Thresholds& thresholds, const Values& values, std::size_t size, Counts& counts) {
  assert(size <= kernel_run && size % block == 0);
  Column<std::int32_t> keys;
  const std::array<std::int32_t, 7> scanned = thresholds.scanned();
  for (std::size_t i = 0; i < size; i += block) {
    const Ints key = ordered_keys(values[i]);
    keys.set(i, key);
    Ints count = 0;
    CROWDBLEND_UNROLL(7)
    for (const std::int32_t threshold : scanned) count = count_up(key > threshold, count);
    counts.set(i, count);
  }
  for (const Thresholds::Level& level : thresholds.levels()) {
    const float* middles = level.bits.data();
    const std::size_t groups = level.size;
    for (std::size_t i = 0; i < size; i += block) counts.set(i, halve_group(middles, groups, counts[i], keys[i]));
  }
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
