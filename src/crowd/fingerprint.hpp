// Hashes that snapshots store. They are part of the format in docs/snapshots.md, so they can never change.
#pragma once

#include <bit>
#include <cstdint>

#include "src/crowd/state.hpp"
#include "src/tree/hash.hpp"

namespace crowdblend::detail {

bool needs_version_2(const CrowdState& crowd);

/// Of all in the tree that decides weights and times. Names do not.
std::uint64_t tree_fingerprint(const Tree& tree);

/// Of the settings that decide a crowd's next frame.
std::uint64_t settings_fingerprint(const CrowdState& crowd);

}  // namespace crowdblend::detail
