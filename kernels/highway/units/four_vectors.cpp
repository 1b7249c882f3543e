// Kernels whose short chains leave registers for the default of four vectors a block.
#include "kernels/highway/target.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/units/four_vectors.cpp"
#include <hwy/foreach_target.h>

#include "kernels/highway/simd/layouts-inl.h"
#include "kernels/highway/spaces/bilinear-inl.h"
#include "kernels/highway/spaces/freeform_cartesian-inl.h"
#include "kernels/highway/spaces/freeform_directional-inl.h"
#include "kernels/highway/spaces/linear-inl.h"
#include "kernels/highway/spaces/nearest-inl.h"
