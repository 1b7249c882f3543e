// Times that are written as a clock shows them.
#pragma once

#include <optional>
#include <string_view>

namespace crowdblend::io {

inline constexpr double seconds_in_day = 86400;

struct Stamp {
  /// Since 1970; nothing for a time of day. It is kept apart from the seconds so that they stay precise.
  std::optional<int> day{};
  /// From midnight, in UTC if there is a zone.
  double seconds = 0;
  bool has_zone = false;
};

/// From ISO 8601, such as "2024-05-06T10:00:01.5+02:00" or with a space for the T, or from "10:00:01" or "1:00:01 PM".
std::optional<Stamp> parse_stamp(std::string_view text);

}  // namespace crowdblend::io
