// The xsimd kernels, compiled for AVX-512.
#include "kernels/xsimd/angular.hpp"
#include "kernels/xsimd/idw.hpp"

namespace crowdblend::detail::with_xsimd {

static_assert(lanes == 16, "this file needs the -m flags of AVX-512, and no wider ones");

constinit const AlgorithmKernels angular_avx512{.block = angular_block, .dense = angular_dense};
constinit const AlgorithmKernels idw_avx512{.block = idw_block, .dense = idw_dense};

}  // namespace crowdblend::detail::with_xsimd
