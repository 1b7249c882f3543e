// The units of length and time that recordings state.
#pragma once

#include <optional>
#include <string_view>

namespace crowdblend::io {

/// The metres in a unit such as "cm", "ft" or "Meters".
std::optional<double> metres_in(std::string_view unit);
/// How many of a unit such as "ms" or "seconds" make a second. Dividing by that keeps 300 ms at exactly 0.3 s.
std::optional<double> ticks_in_second(std::string_view unit);
/// Whether it is a unit of positions that has no length of its own: pixels or degrees.
bool is_unscaled_unit(std::string_view unit);
/// Whether it is any of the three.
bool is_unit(std::string_view unit);

/// The symbols for what metres_in() and ticks_in_second() gave.
std::string_view length_symbol(double metres);
std::string_view time_symbol(double ticks);

}  // namespace crowdblend::io
