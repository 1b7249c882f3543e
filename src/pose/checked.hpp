// Checking a pose call's arguments and running its kernel. These expect a FloatMode.
#pragma once

#include <limits>
#include <utility>

#include "kernels/pose.hpp"

namespace crowdblend::detail {

const PoseKernels& pose_kernels(const Options& options) noexcept;

/// For a bank or a skeleton.
Result<Done> check_joint_count(std::size_t joints);

inline bool is_pose_weight(float weight) { return weight >= 0 && weight <= std::numeric_limits<float>::max(); }

/// Makes the weights sum to 1, and swaps the heaviest to the front. The sum is a double, so it cannot overflow.
template <class Term>
void normalize_weights(std::span<Term> terms) {
  double sum = 0;
  Term* heaviest = terms.data();
  for (Term& term : terms) {
    sum += term.weight;
    if (term.weight > heaviest->weight) heaviest = &term;
  }
  if (heaviest != terms.data()) std::swap(terms[0], *heaviest);
  for (Term& term : terms) term.weight = static_cast<float>(term.weight / sum);
}

CallResult<> checked_blend(const PoseKernels& kernels, std::span<const ConstPoseView> poses,
                           Strided<const float> weights, const PoseView& out) noexcept;

CallResult<> checked_active_blend(const PoseKernels& kernels, std::span<const ConstPoseView> poses,
                                  const Matrix<const std::uint32_t>& clips, const Matrix<const float>& weights,
                                  std::size_t character, const PoseView& out) noexcept;

CallResult<> checked_interpolation(const PoseKernels& kernels, const ConstPoseView& from, const ConstPoseView& to,
                                   float t, const PoseView& out) noexcept;

}  // namespace crowdblend::detail
