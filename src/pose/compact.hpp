// The compact format of a bank.
#pragma once

#include "kernels/tables/bank.hpp"

namespace crowdblend::detail {

/// For each joint, how far its stored translation may be from the given one, judged by the bank's exact frames.
std::vector<double> translation_tolerances(const Bank& bank);

/// Replaces the bank's exact frames with compact ones, and fills its `scaled` and `error`. Expects a FloatMode.
void make_compact(Bank& bank, const std::vector<double>& tolerances);

}  // namespace crowdblend::detail
