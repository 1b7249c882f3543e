// What reading and writing a space file must agree on.
#pragma once

namespace crowdblend::io {

inline constexpr int space_file_version = 1;

}  // namespace crowdblend::io
