// What reading and writing a space file must agree on.
#pragma once

#include <cstddef>

namespace crowdblend::io {

inline constexpr int space_file_version = 1;
/// Counting the outermost.
inline constexpr std::size_t max_nested_spaces = 32;
inline constexpr std::size_t max_file_leaves = 4096;

}  // namespace crowdblend::io
