// How the leaves of a tree play.
#pragma once

#include "kernels/clocks.hpp"
#include "kernels/tables/timing.hpp"

namespace crowdblend::detail {

/// Whether it follows the phase and has a duration and a speed, so that it must stay in step with others.
bool is_synced_loop(const Leaf& leaf);

/// The share of its clip that it plays, in (0, 1]. Only a one-shot with an offset plays less than all.
float played_share(const Leaf& leaf);

Timing build_timing(const GivenTiming& given);

}  // namespace crowdblend::detail
