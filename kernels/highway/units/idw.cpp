// Inverse distance weighting, which shares its block with no other kernel.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/units/idw.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS (lanes == 4 ? 4 : 2)
#include "kernels/highway/spaces/idw-inl.h"
