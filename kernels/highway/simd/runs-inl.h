// Working through a batch in runs, one short pass after another.
//
// A pass is a loop over the run that does a few dozen operations and keeps its results on the stack. It fits the
// registers, and the processor overlaps its iterations, which it cannot do for one long loop body.
#if defined(CROWDBLEND_RUNS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CROWDBLEND_RUNS_INL_H
#undef CROWDBLEND_RUNS_INL_H
#else
#define CROWDBLEND_RUNS_INL_H
#endif

#include "kernels/highway/simd/inputs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

/// One value for each character of a run.
template <class T>
struct Column {
  HWY_INLINE auto operator[](std::size_t i) const { return load(values + i); }
  template <class Values>
  HWY_INLINE void set(std::size_t i, const Values& to) {
    store(values + i, to);
  }

  alignas(64) T values[kernel_run];
};

/// Valid inputs for up to kernel_run characters. Hand it on by reference: a copy reads it back in wider loads than it
/// was stored with, which waits for all the stores before it.
struct InputRun {
  HWY_INLINE Points operator[](std::size_t i) const { return {load(x + i), load(y + i)}; }

  const float* x;
  const float* y;
  std::size_t count;
};

/// Calls `Work(tables, run, out)` for each run, with `out` moved on to it, and returns the number of invalid
/// inputs. This is the whole of most entries in AlgorithmKernels.
template <class TablesType, class Out, void Work(const TablesType&, InputRun, Out)>
std::size_t in_runs(const void* tables, Batch batch, Out out) {
  assert(batch.count % block == 0);
  Column<float> valid_x;
  Column<float> valid_y;
  std::size_t invalid_count = 0;
  for (std::size_t first = 0; first < batch.count; first += kernel_run) {
    InputRun run{batch.x + first, batch.y + first, std::min(kernel_run, batch.count - first)};
    Ints largest = 0;
    for (std::size_t i = 0; i < run.count; i += block) largest = max(largest, magnitude_bits(run[i]));
    if (HWY_UNLIKELY(any(beyond(largest, max_input)))) {
      for (std::size_t i = 0; i < run.count; i += block) {
        Points p = run[i];
        invalid_count += count_lanes(zero_invalid(p));
        valid_x.set(i, p.x);
        valid_y.set(i, p.y);
      }
      run = {valid_x.values, valid_y.values, run.count};
    }
    Work(*static_cast<const TablesType*>(tables), run, out.from(first));
  }
  return invalid_count;
}

/// The entry of an algorithm that only has a dense form.
template <class TablesType, void Dense(const TablesType&, InputRun, Planes<float>)>
constexpr AlgorithmKernels dense_kernels{.block = block, .dense = in_runs<TablesType, Planes<float>, Dense>};

template <class TablesType>
std::size_t candidate_count_of(const void* tables) {
  return static_cast<const TablesType*>(tables)->candidate_count;
}

/// The entry of an algorithm that can also name its few active clips. Its tables have a `candidate_count`.
template <class TablesType, void Dense(const TablesType&, InputRun, Planes<float>),
          void Sparse(const TablesType&, InputRun, ClipWeights)>
constexpr AlgorithmKernels sparse_kernels{.block = block,
                                          .dense = in_runs<TablesType, Planes<float>, Dense>,
                                          .sparse = in_runs<TablesType, ClipWeights, Sparse>,
                                          .candidate_count = candidate_count_of<TablesType>};

/// Byte `Index` of each lane: one of four clips that a table has packed into a field.
template <int Index>
HWY_INLINE Ints packed_clip(const Floats& field) {
  return shift_right<8 * Index>(bits_of(field)) & 0xFF;
}

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
