// Running a kernel over checked views of any layout and length. Each function returns the number of invalid inputs,
// and expects a FloatMode.
#pragma once

#include "crowdblend/views.hpp"
#include "src/batch/kernel_info.hpp"

namespace crowdblend::detail {

std::size_t run_dense(const KernelInfo& kernel, const Space& space, const Inputs& inputs, const WeightView& weights);

std::size_t run_active(const KernelInfo& kernel, const Space& space, const Inputs& inputs, const ActiveView& active,
                       Truncation truncation);

std::size_t run_own_positions(const KernelInfo& kernel, const Space& space, const Inputs& inputs,
                              const ClipPositions& positions, const WeightView& weights);

}  // namespace crowdblend::detail
