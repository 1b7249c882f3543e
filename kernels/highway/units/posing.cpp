// Posing a crowd, with one vector of characters in a block. AVX-512 hands this work to AVX2.
#define CROWDBLEND_UNIT_OMITS HWY_AVX3
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/units/posing.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS 1
#include "kernels/highway/pose/posing-inl.h"
