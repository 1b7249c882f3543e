#include "src/batch/parallel.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cassert>
#include <thread>

#ifdef CROWDBLEND_WITH_TBB
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>
#endif

#include "kernels/budget.hpp"

namespace crowdblend::detail {
namespace {

constexpr std::size_t cache_line = 64;

/// A batch cut into ranges, each done by the first worker to claim it. Any one worker finishes them all, so it does
/// not matter which of the others start.
class Ranges {
 public:
  /// The most ranges, and so the most workers.
  static constexpr std::size_t most = 512;

  Ranges(const Split& split, std::size_t workers, RangeWork work)
      : split_(split),
        grains_((split.size - split.first_cut) / split.grain),
        count_(std::min({grains_, per_worker * workers, most})),
        workers_(std::min(workers, count_)),
        work_(work) {}

  std::size_t workers() const { return workers_; }
  std::size_t sum() const { return sum_.load(std::memory_order_relaxed); }

  /// Starts at the worker's own share, which its core may still have in cache from the last call.
  void work_through(std::size_t worker) {
    for (std::size_t step = 0; step < count_; ++step) {
      const std::size_t range = (worker * count_ / workers_ + step) % count_;
      std::atomic<bool>& claimed = claimed_[range];
      if (claimed.load(std::memory_order_relaxed) || claimed.exchange(true, std::memory_order_relaxed)) continue;
      const std::size_t part = work_({start_of(range), start_of(range + 1) - start_of(range), worker});
      if (part != 0) sum_.fetch_add(part, std::memory_order_relaxed);
    }
  }

 private:
  /// Enough to even out a worker that starts late.
  static constexpr std::size_t per_worker = 16;

  std::size_t start_of(std::size_t range) const {
    if (range == 0) return 0;
    return range == count_ ? split_.size : split_.first_cut + range * grains_ / count_ * split_.grain;
  }

  alignas(cache_line) std::array<std::atomic<bool>, most> claimed_{};
  std::atomic<std::size_t> sum_{0};
  Split split_;
  std::size_t grains_;
  std::size_t count_;
  std::size_t workers_;
  RangeWork work_;
};

#ifdef CROWDBLEND_WITH_TBB
/// While it waits, the caller runs no task but these. If TBB lacks a thread or memory, it throws once the tasks that
/// it did start are done.
void run_in_arena(void* /*context*/, std::size_t count, ThreadPool::Task task, void* job) {
  tbb::this_task_arena::isolate([&] {
    // A context of its own, so that cancelling a group of the caller's does not cancel these.
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::parallel_for(
        std::size_t{0}, count, [&](std::size_t index) { task(job, index); }, tbb::simple_partitioner(), context);
  });
}

ThreadPool default_pool() noexcept {
  try {
    return {run_in_arena, nullptr, static_cast<std::size_t>(tbb::this_task_arena::max_concurrency())};
  } catch (...) {
    return {};
  }
}
#else
ThreadPool default_pool() noexcept { return {}; }
#endif

/// TBB is not touched, and so not started, if the host has a pool.
ThreadPool given_or_default(const ThreadPool& pool) noexcept { return pool.run != nullptr ? pool : default_pool(); }

std::size_t run_tasks(const ThreadPool& pool, Ranges& ranges) noexcept {
  const ThreadPool::Task task = [](void* job, std::size_t worker) { static_cast<Ranges*>(job)->work_through(worker); };
  try {
    pool.run(pool.context, ranges.workers(), task, &ranges);
  } catch (...) {  // NOLINT(bugprone-empty-catch): the next line makes up for it.
  }
  ranges.work_through(0);  // Finds nothing left, unless the pool started no task at all.
  return ranges.sum();
}

}  // namespace

std::size_t grain_for(std::size_t values) noexcept {
  assert(values > 0);
  return (values_per_grain / values / max_block + 1) * max_block;
}

Split split_for(std::size_t size, std::size_t values, const void* output, std::ptrdiff_t stride) noexcept {
  Split split{size, grain_for(values)};
  if (size < 2 * split.grain) return split;
  const auto address = reinterpret_cast<std::uintptr_t>(output);
  for (std::size_t cut = 0; cut < cache_line; ++cut) {
    if ((address + cut * static_cast<std::size_t>(stride)) % cache_line != 0) continue;
    split.first_cut = cut;
    break;
  }
  return split;
}

std::size_t hardware_threads() noexcept { return std::max(1U, std::thread::hardware_concurrency()); }

std::size_t workers_of(const ThreadPool& pool) noexcept {
  return std::max<std::size_t>(given_or_default(pool).workers, 1);
}

std::size_t sum_in_pool(const ThreadPool& pool, const Split& split, RangeWork work) noexcept {
  assert(split.grain > 0 && split.first_cut <= split.size);
  if (split.size < 2 * split.grain + split.first_cut || split.max_workers < 2) return work({0, split.size});
  const ThreadPool chosen = given_or_default(pool);
  if (chosen.workers < 2) return work({0, split.size});
  Ranges ranges(split, std::min({split.max_workers, chosen.workers, Ranges::most}), work);
  return run_tasks(chosen, ranges);
}

}  // namespace crowdblend::detail
