// What is true of every character between updates. Snapshots are refused unless it holds, and debug builds assert it.
#pragma once

#include "src/crowd/row.hpp"

namespace crowdblend::detail {

/// Whether the values are what a frame promises, and keep the next frames finite. It reads any bits safely.
/// Parameters, rates and whole seconds may hold anything.
bool holds_invariants(const CharacterRow& row);

}  // namespace crowdblend::detail
