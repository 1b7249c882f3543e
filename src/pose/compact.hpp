// The compact format of a bank.
#pragma once

#include "kernels/tables/bank.hpp"

namespace crowdblend::detail {

/// Replaces the bank's exact frames with compact ones, and fills its `scaled` and `error`. Expects a FloatMode.
void make_compact(Bank& bank);

}  // namespace crowdblend::detail
