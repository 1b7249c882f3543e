// Splitting a batch over a ThreadPool, the host's or TBB's. This is the only place that knows of threads.
#pragma once

#include <cstddef>
#include <cstdint>

#include "crowdblend/kernel.hpp"

namespace crowdblend::detail {

/// Where a call runs: on a pool that it borrows, or on the calling thread.
struct Threads {
  static const Threads caller;

  const ThreadPool* pool;

  bool operator==(const Threads&) const = default;
};

inline constexpr Threads Threads::caller{nullptr};

/// Characters that one thread takes.
struct Range {
  std::size_t first;
  std::size_t count;
  /// Below Split::max_workers. No two ranges with the same worker run at once, so it can choose scratch.
  std::size_t worker = 0;
};

/// A borrowed `size_t(Range)`, which must not throw.
class RangeWork {
 public:
  template <class Work>
  explicit RangeWork(const Work& work) noexcept
      : work_(&work),
        call_([](const void* target, const Range& range) { return (*static_cast<const Work*>(target))(range); }) {}

  std::size_t operator()(const Range& range) const { return call_(work_, range); }

 private:
  const void* work_;
  std::size_t (*call_)(const void*, const Range&);
};

/// A batch, and where it may be cut: at `first_cut` and every multiple of `grain` after it.
struct Split {
  std::size_t size;
  std::size_t grain;
  std::size_t first_cut = 0;
  std::size_t max_workers = SIZE_MAX;
};

/// The fewest characters that repay a task, if each costs about `values` stores. A multiple of max_block.
std::size_t grain_for(std::size_t values) noexcept;

/// Cuts for `size` characters that each cost about `values` stores, and are written from `output` on, `stride` bytes
/// apart. Ranges start on the output's cache lines.
Split split_for(std::size_t size, std::size_t values, const void* output, std::ptrdiff_t stride) noexcept;

/// The most threads of this machine that can run at once.
std::size_t hardware_threads() noexcept;

/// The most tasks that the pool runs at once; at least 1.
std::size_t workers_of(const ThreadPool& pool) noexcept;

/// Runs `work` once over each of some ranges that cover the batch, and sums the results. Fewer than two grains stay on
/// the calling thread, as does whatever the pool fails to start. `work` must not use the pool, which need not be able
/// to nest.
///
/// Hold no FloatMode here, and take one in `work`. A pool may run the host's own tasks while it waits, and TBB hands
/// the mode of the thread that first uses it to every later task.
std::size_t sum_in_pool(const ThreadPool& pool, const Split& split, RangeWork work) noexcept;

}  // namespace crowdblend::detail
