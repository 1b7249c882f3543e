// The Highway kernels, for every instruction set that was compiled.
#pragma once

#include "kernels/clocks.hpp"
#include "kernels/routing.hpp"
#include "kernels/slots.hpp"

namespace crowdblend::detail::highway {

/// Whether `target` was compiled and this CPU runs it.
bool runs_here(Target target) noexcept;

extern const PerTarget<AlgorithmKernels> angular;
extern const PerTarget<AlgorithmKernels> idw;
extern const PerTarget<AlgorithmKernels> simple_directional;
extern const PerTarget<AlgorithmKernels> freeform_cartesian;
extern const PerTarget<AlgorithmKernels> freeform_directional;
extern const PerTarget<AlgorithmKernels> bilinear;
extern const PerTarget<AlgorithmKernels> triangulated;
extern const PerTarget<AlgorithmKernels> linear;
extern const PerTarget<AlgorithmKernels> nearest;
extern const PerTarget<AlgorithmKernels> states;

extern const PerTarget<OwnPositionKernel> angular_own_positions;
extern const PerTarget<OwnPositionKernel> idw_own_positions;

extern const PerTarget<AxisKernel> axes;
extern const PerTarget<RankKernels> ranking;
/// Faster, for up to max_packed_clips weights of at most 1 and up to max_packed_slots slots.
extern const PerTarget<RankKernels> packed_ranking;
inline constexpr std::size_t max_packed_clips = 16;
inline constexpr std::size_t max_packed_slots = 4;
extern const PerTarget<ConditioningKernels> conditioning;
extern const PerTarget<TreeKernels> trees;
extern const PerTarget<BlendKernel> blending;
extern const PerTarget<ClockKernels> clocks;
extern const PerTarget<FadeKernels> fades;
extern const PerTarget<RoutingKernels> routing;
extern const PerTarget<AssignKernel> slots;
extern const PerTarget<LayoutKernels> layouts;

}  // namespace crowdblend::detail::highway
