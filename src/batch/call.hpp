// What the public evaluating calls share.
#pragma once

#include "crowdblend/evaluate.hpp"
#include "kernels/float_mode.hpp"
#include "src/batch/checks.hpp"
#include "src/batch/kernel_info.hpp"
#include "src/batch/parallel.hpp"

namespace crowdblend::detail {

/// Runs `work(first, count)` under a FloatMode over all the characters of `output`.
template <class Work>
Report run_on(Threads threads, const WeightView& output, std::size_t values, const Work& work) {
  if (output.size() == 0) return {};
  const auto in_mode = [&](const Range& range) {
    const FloatMode mode;
    return work(range.first, range.count);
  };
  if (threads == Threads::caller) return {in_mode({0, output.size()})};
  return {
      sum_in_pool(*threads.pool, split_for(output.size(), values, output.data(), output.stride()), RangeWork(in_mode))};
}

inline CallError lacks_algorithm(const KernelInfo& kernel, const Space& space) {
  return call_error(ErrorCode::unsupported, "kernel %s has only angular and idw, not %s; use the default kernel",
                    kernel.name.data(), space.algorithm->name.data());
}

}  // namespace crowdblend::detail
