#include "crowdblend/kernel.hpp"

#include <atomic>

#include "kernels/highway/kernels.hpp"
#include "src/access.hpp"
#include "src/batch/kernel_info.hpp"

namespace crowdblend {
namespace detail {
namespace {

/// In order of preference.
constexpr KernelInfo all_kernels[] = {
    {"avx512", "Highway, 16 lanes, reproducible", Family::highway, Target::avx512, true},
    {"avx2", "Highway, 8 lanes, reproducible", Family::highway, Target::avx2, true},
    {"neon", "Highway, 4 lanes, reproducible", Family::highway, Target::neon, true},
    {"sse4", "Highway, 4 lanes, no fused multiply-add", Family::highway, Target::sse4, false},
    {"portable", "Highway, plain C++", Family::highway, Target::portable, false},
#ifdef CROWDBLEND_WITH_XSIMD
    {"xsimd-avx512", "xsimd, 16 lanes, angular and idw only", Family::xsimd, Target::avx512, false},
    {"xsimd-avx2", "xsimd, 8 lanes, angular and idw only", Family::xsimd, Target::avx2, false},
#endif
    {"reference", "scalar, in double; slow, for checking", Family::reference, Target::portable, false},
};

const KernelInfo* find_best() noexcept {
  const KernelInfo* info = all_kernels;
  while (!highway::runs_here(info->target)) ++info;
  return info;
}

/// Asks the CPU once. Threads that race store the same value, so no lock is needed.
const KernelInfo& best_kernel() noexcept {
  static constinit std::atomic<const KernelInfo*> cached{nullptr};
  const KernelInfo* best = cached.load(std::memory_order_relaxed);
  if (best == nullptr) {
    best = find_best();
    cached.store(best, std::memory_order_relaxed);
  }
  return *best;
}

struct RunnableKernels {
  RunnableKernels() noexcept {
    for (const KernelInfo& info : all_kernels) {
      if (highway::runs_here(info.target)) Access::inside(list[count++]) = &info;
    }
  }

  std::array<Kernel, std::size(all_kernels)> list;
  std::size_t count = 0;
};

}  // namespace

const KernelInfo& info_of(const Kernel& kernel) noexcept {
  const KernelInfo* chosen = Access::inside(kernel);
  return chosen != nullptr ? *chosen : best_kernel();
}

}  // namespace detail

std::string_view Kernel::name() const noexcept { return detail::info_of(*this).name; }
std::string_view Kernel::summary() const noexcept { return detail::info_of(*this).summary; }
bool Kernel::reproducible() const noexcept { return detail::info_of(*this).reproducible; }

bool Kernel::supports(Algorithm algorithm) const noexcept {
  const detail::AlgorithmInfo* info = detail::find_algorithm(algorithm);
  return info != nullptr && (detail::info_of(*this).family != detail::Family::xsimd || info->xsimd != nullptr);
}

// tests/same_bits ties this to the hash of the results.
std::uint32_t results_version() noexcept { return 3; }

std::span<const Kernel> kernels() noexcept {
  static const detail::RunnableKernels runnable;
  return {runnable.list.data(), runnable.count};
}

Result<Kernel> find_kernel(std::string_view name) {
  std::string names;
  for (const Kernel& kernel : kernels()) {
    if (kernel.name() == name) return kernel;
    names.append(names.empty() ? "" : ", ").append(kernel.name());
  }
  return Error{ErrorCode::not_found, "no kernel \"" + std::string(name) + "\" runs on this CPU; choose from " + names};
}

}  // namespace crowdblend
