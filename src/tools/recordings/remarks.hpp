// The rate and the units that a line above a recording's rows states in words.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace crowdblend::io {

/// The rate in a line that starts as "framerate: 25 fps" or "fps = 29,97" do. NaN if such a line has no positive rate.
std::optional<double> leading_rate(std::string_view line);
/// The positive rate in "video framerate: 50" or "filmed at 30 fps", but not in a name such as "run_50fps.mp4".
std::optional<double> mentioned_rate(std::string_view line);

/// The unit in "unit: m", "coordinates (in feet)" or "x/cm", which may be one that we do not know. Empty for none.
std::string mentioned_length_unit(std::string_view line);
/// The unit in "time in ms" or "time unit: seconds". Empty for none.
std::string mentioned_time_unit(std::string_view line);

}  // namespace crowdblend::io
