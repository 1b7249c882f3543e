// The implementations and the threads that a call can run on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "crowdblend/description.hpp"
#include "crowdblend/result.hpp"

namespace crowdblend {
namespace detail {
struct KernelInfo;
struct Access;
}  // namespace detail

/// An implementation that this CPU can run. Valid for the life of the program.
class Kernel {
 public:
  /// The fastest kernel for this CPU.
  Kernel() = default;

  /// "avx512", "avx2", "sse4", "neon", "portable", "xsimd-avx512", "xsimd-avx2" or "reference". Followed by a NUL.
  std::string_view name() const noexcept;
  /// One line for people.
  std::string_view summary() const noexcept;
  /// False only for the xsimd kernels, which have `angular` and `idw` alone.
  bool supports(Algorithm algorithm) const noexcept;
  /// True if it gives the same bits as every other kernel for which this is true, on any machine whose
  /// results_version() is the same.
  bool reproducible() const noexcept;

 private:
  friend struct detail::Access;
  const detail::KernelInfo* inside_ = nullptr;
};

/// The kernels that this CPU runs. The first is the default.
std::span<const Kernel> kernels() noexcept;

/// The kernel of that name, or `not_found` with the names that this CPU runs.
[[nodiscard]] Result<Kernel> find_kernel(std::string_view name);

/// Names the bits that this release's reproducible kernels give, and rises in any release that changes one. Two peers
/// get identical results if their numbers are equal and each runs a kernel that is reproducible(). It says nothing of
/// other kernels, and is the same on every CPU.
std::uint32_t results_version() noexcept;

/// The host's own threads, for the `_parallel` calls. They borrow it until they return, and give the same bits on any
/// pool. Without a `run`, it means the caller's TBB arena, or the calling thread in a build without TBB.
struct ThreadPool {
  /// Never throws, waits or calls the pool.
  using Task = void (*)(void* job, std::size_t index);

  /// Calls `task(job, index)` once for each index below `count`, on any threads and in any order, and returns when all
  /// those calls have returned and their writes are visible. `count` is 2 to `workers`. It is called on the thread that
  /// made the parallel call, and never from within a task. It may leave out tasks that it cannot start, whose work is
  /// then done by the others or by the caller.
  void (*run)(void* context, std::size_t count, Task task, void* job) = nullptr;
  void* context = nullptr;
  /// How many tasks `run` can have running at once, counting the calling thread if that takes part. With fewer than 2,
  /// all work stays on the calling thread.
  std::size_t workers = 0;
};

/// What any call that runs a kernel accepts.
struct Options {
  Kernel kernel{};
  /// Only the `_parallel` calls use it.
  ThreadPool pool{};
};

}  // namespace crowdblend
