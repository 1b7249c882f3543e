// What reading and writing a space file must agree on.
#pragma once

#include <array>
#include <string_view>

namespace crowdblend::io {

/// The newest. A file is written as the oldest version that can hold it, so that older releases read all they can.
inline constexpr int space_file_version = 2;

/// In the order of the enumerators.
inline constexpr auto ties_names = std::to_array<std::string_view>({"earlier", "later", "split"});
inline constexpr auto loop_names = std::to_array<std::string_view>({"repeat", "once", "ping_pong"});

}  // namespace crowdblend::io
