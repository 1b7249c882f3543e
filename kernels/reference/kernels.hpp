// Each formula as it is defined: scalar, in double, and sharing no tables or helpers with the other kernels.
// The `tables` of a reference kernel are the Layout itself.
#pragma once

#include "kernels/clocks.hpp"
#include "kernels/routing.hpp"
#include "kernels/slots.hpp"

namespace crowdblend::detail::reference {

extern const AlgorithmKernels angular;
extern const AlgorithmKernels idw;
extern const AlgorithmKernels simple_directional;
extern const AlgorithmKernels freeform_cartesian;
extern const AlgorithmKernels freeform_directional;
extern const AlgorithmKernels bilinear;
extern const AlgorithmKernels triangulated;
extern const AlgorithmKernels linear;
extern const AlgorithmKernels nearest;
extern const AlgorithmKernels states;

extern const OwnPositionKernel angular_own_positions;
extern const OwnPositionKernel idw_own_positions;

extern const AxisKernel axes;
extern const RankKernels ranking;
extern const ConditioningKernels conditioning;
extern const TreeKernels trees;
extern const BlendKernel blending;
extern const ClockKernels clocks;
extern const FadeKernels fades;
extern const RoutingKernels routing;
extern const AssignKernel slots;

}  // namespace crowdblend::detail::reference
