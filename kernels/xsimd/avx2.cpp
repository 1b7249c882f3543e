// The xsimd kernels, compiled for AVX2.
#include "kernels/xsimd/angular.hpp"
#include "kernels/xsimd/idw.hpp"

namespace crowdblend::detail::with_xsimd {

static_assert(lanes == 8, "this file needs the -m flags of AVX2, and no wider ones");

constinit const AlgorithmKernels angular_avx2{.block = angular_block, .dense = angular_dense};
constinit const AlgorithmKernels idw_avx2{.block = idw_block, .dense = idw_dense};

}  // namespace crowdblend::detail::with_xsimd
