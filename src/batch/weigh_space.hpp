// One space's weights, over checked views of any layout and length. Each function returns the number of invalid inputs,
// and expects a FloatMode.
#pragma once

#include "crowdblend/views.hpp"
#include "src/batch/kernel_info.hpp"

namespace crowdblend::detail {

/// Copies nothing to the stack if the views are dense, and their length is a multiple of max_block.
std::size_t weigh_dense(const KernelInfo& kernel, const Space& space, const Inputs& inputs, const WeightView& weights);

/// The planes that weigh_candidates() writes.
std::size_t candidate_planes(const KernelInfo& kernel, const Space& space);

struct WeighedCandidates {
  Candidates candidates;
  std::size_t invalid;
};

/// For whole blocks: the few clips that can have weight, or else every clip.
WeighedCandidates weigh_candidates(const KernelInfo& kernel, const Space& space, Batch batch, Planes<float> out);

std::size_t weigh_active(const KernelInfo& kernel, const Space& space, const Inputs& inputs, const ActiveView& active,
                         Truncation truncation);

std::size_t weigh_own_positions(const KernelInfo& kernel, const Space& space, const Inputs& inputs,
                                const ClipPositions& positions, const WeightView& weights);

/// The candidates that the space's sparse form gives, or 0 if it has none on this kernel.
std::size_t sparse_count(const KernelInfo& kernel, const Space& space);

}  // namespace crowdblend::detail
