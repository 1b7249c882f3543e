// Splitting a batch over TBB. This is the only place that knows of threads.
#pragma once

#include <cstddef>

namespace crowdblend::detail {

enum class Threads { caller, arena };

/// A borrowed `size_t(size_t first, size_t count)`.
class RangeWork {
 public:
  template <class Work>
  explicit RangeWork(const Work& work) noexcept
      : work_(&work), call_([](const void* target, std::size_t first, std::size_t count) {
          return (*static_cast<const Work*>(target))(first, count);
        }) {}

  std::size_t operator()(std::size_t first, std::size_t count) const { return call_(work_, first, count); }

 private:
  const void* work_;
  std::size_t (*call_)(const void*, std::size_t, std::size_t);
};

/// A batch, and where it may be cut: at `first_cut` and every multiple of `grain` after it.
struct Split {
  std::size_t size;
  std::size_t grain;
  std::size_t first_cut = 0;
};

/// Cuts for `size` characters that each cost about `values` stores, and are written from `output` on, `stride` bytes
/// apart. Ranges start on the output's cache lines, and are long enough to repay a task.
Split split_for(std::size_t size, std::size_t values, const void* output, std::ptrdiff_t stride) noexcept;

/// Runs `work` under a FloatMode over ranges that cover the batch, in the caller's arena, and sums the results.
/// Fewer than two grains stay on the calling thread.
std::size_t sum_in_arena(const Split& split, RangeWork work) noexcept;

/// Runs `work(index, 1)` for each index below `count` as a task of its own, and sums the results.
std::size_t sum_each_in_arena(std::size_t count, RangeWork work) noexcept;

}  // namespace crowdblend::detail
