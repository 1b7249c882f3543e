// The algorithms that search a ring of directions.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/units/rings.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS (lanes <= 4 ? 4 : 2)
#include "kernels/highway/spaces/angular-inl.h"
#include "kernels/highway/spaces/simple_directional-inl.h"
