// Ranking by packed keys, which shares its block with no other kernel.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/units/packed_ranking.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS (lanes == 8 ? 2 : 1)
#include "kernels/highway/ranking/packed_ranking-inl.h"
