// Interpolation between thresholds on a line.
#include "kernels/highway/kernels.hpp"
#include "kernels/highway/spaces/ramps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace crowdblend::detail::highway::HWY_NAMESPACE {
namespace {

void dense(const LinearTables& tables, InputRun run, Planes<float> weights) {
  for (std::size_t i = 0; i < run.count; i += block) {
    StopWeights stops(run[i].x);
    const std::uint32_t* clip = tables.clips.data();
    for (const Ramp& ramp : tables.axis.ramps) store_output(weights[*clip++] + i, stops.next(ramp));
    for (const std::uint32_t unused : tables.left_out) store_output(weights[unused] + i, 0.0f);
  }
}

void sparse(const LinearTables& tables, InputRun run, ClipWeights out) {
  Column<float> shares;
  Column<float> ends;
  find_ramps(tables.axis, run.x, run.count, shares, ends);
  for (std::size_t i = 0; i < run.count; i += block) {
    store(out.clips[0] + i, packed_clip<0>(ends[i]));
    store(out.clips[1] + i, packed_clip<1>(ends[i]));
    store(out.weights[0] + i, 1.0f - shares[i]);
    store(out.weights[1] + i, shares[i]);
  }
}

constexpr AlgorithmKernels linear_entry = sparse_kernels<LinearTables, dense, sparse>;

}  // namespace
}  // namespace crowdblend::detail::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace crowdblend::detail::highway {
const PerTarget<AlgorithmKernels> linear = CROWDBLEND_PER_TARGET(linear_entry);
}  // namespace crowdblend::detail::highway
#endif
