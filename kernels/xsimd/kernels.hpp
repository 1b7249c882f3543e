// A second, independent `angular` and `idw` on xsimd: a cross-check of the Highway kernels, and their rival.
#pragma once

#include "kernels/kernel.hpp"

namespace crowdblend::detail::with_xsimd {

Tables build_angular(const Layout& layout);
Tables build_idw(const Layout& layout);

/// Filled for Target::avx512 and Target::avx2, with `block` and `dense` only.
extern const PerTarget<AlgorithmKernels> angular;
extern const PerTarget<AlgorithmKernels> idw;

}  // namespace crowdblend::detail::with_xsimd
