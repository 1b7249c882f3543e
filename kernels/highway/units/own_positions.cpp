// Inverse distance weighting over each character's own clip positions.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/units/own_positions.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS (lanes >= 8 ? 2 : 1)
#include "kernels/highway/spaces/idw_own_positions-inl.h"
