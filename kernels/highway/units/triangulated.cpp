// Barycentric weights. With more vectors a block, the passes spill registers.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/units/triangulated.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS (lanes == 1 ? 1 : 2)
#include "kernels/highway/spaces/triangulated-inl.h"
