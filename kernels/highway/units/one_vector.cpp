// Kernels that hold many values for each character or joint, and so take one vector at a time.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/units/one_vector.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS 1
#include "kernels/highway/frame/slots-inl.h"
#include "kernels/highway/pose/pose-inl.h"
#include "kernels/highway/ranking/ranking-inl.h"
#include "kernels/highway/ranking/routing-inl.h"
#include "kernels/highway/spaces/angular_own_positions-inl.h"
#include "kernels/highway/spaces/axes-inl.h"
