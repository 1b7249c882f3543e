#include "src/batch/parallel.hpp"

#include <algorithm>
#include <atomic>

#ifdef CROWDBLEND_WITH_TBB
#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>
#endif

#include "kernels/float_mode.hpp"
#include "kernels/kernel.hpp"

namespace crowdblend::detail {
namespace {

constexpr std::size_t cache_line = 64;
/// About 5 microseconds of work, several times what a task costs.
constexpr std::size_t values_per_grain = 32768;

std::size_t run_range(RangeWork work, std::size_t first, std::size_t count) {
  const FloatMode mode;
  return work(first, count);
}

#ifdef CROWDBLEND_WITH_TBB
std::size_t run_tasks(const Split& split, RangeWork work) {
  const std::size_t grains = (split.size - split.first_cut) / split.grain;
  const auto start_of = [&](std::size_t grain) {
    if (grain == 0) return std::size_t{0};
    return grain == grains ? split.size : split.first_cut + grain * split.grain;
  };
  std::atomic<std::size_t> sum{0};
  const auto task = [&](const tbb::blocked_range<std::size_t>& range) {
    const std::size_t first = start_of(range.begin());
    const std::size_t part = run_range(work, first, start_of(range.end()) - first);
    if (part != 0) sum.fetch_add(part, std::memory_order_relaxed);
  };
  // Isolated, so that cancelling a group of the caller's cannot leave the output half written.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, grains), task, context);
  return sum.load(std::memory_order_relaxed);
}
#endif

}  // namespace

Split split_for(std::size_t size, std::size_t values, const void* output, std::ptrdiff_t stride) noexcept {
  Split split{size, (values_per_grain / values / max_block + 1) * max_block};
  if (size < 2 * split.grain) return split;
  const auto address = reinterpret_cast<std::uintptr_t>(output);
  for (std::size_t cut = 0; cut < cache_line; ++cut) {
    if ((address + cut * static_cast<std::size_t>(stride)) % cache_line != 0) continue;
    split.first_cut = cut;
    break;
  }
  return split;
}

std::size_t sum_in_arena(const Split& split, RangeWork work) noexcept {
#ifdef CROWDBLEND_WITH_TBB
  if (split.size >= 2 * split.grain + split.first_cut && tbb::this_task_arena::max_concurrency() > 1) {
    return run_tasks(split, work);
  }
#endif
  return run_range(work, 0, split.size);
}

std::size_t sum_each_in_arena(std::size_t count, RangeWork work) noexcept {
  const auto each = [&](std::size_t first, std::size_t size) {
    std::size_t sum = 0;
    for (std::size_t index = first; index < first + size; ++index) sum += work(index, 1);
    return sum;
  };
  return sum_in_arena({count, 1}, RangeWork(each));
}

}  // namespace crowdblend::detail
