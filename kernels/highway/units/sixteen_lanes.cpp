// The stages of a frame, which take 16 characters at a time on every SIMD target.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/units/sixteen_lanes.cpp"
#include <hwy/foreach_target.h>

#define CROWDBLEND_VECTORS (lanes == 1 ? 1 : 16 / lanes)
#include "kernels/highway/frame/blending-inl.h"
#include "kernels/highway/frame/clocks-inl.h"
#include "kernels/highway/frame/conditioning-inl.h"
#include "kernels/highway/frame/fades-inl.h"
#include "kernels/highway/frame/trees-inl.h"
#include "kernels/highway/spaces/states-inl.h"
