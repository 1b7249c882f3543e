#include "src/tools/recordings/units.hpp"

#include <algorithm>
#include <span>
#include <string>

#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace {

struct Unit {
  double size;
  /// The symbol and then the other spellings, each with a space after it.
  std::string_view spellings;
};

constexpr Unit length_units[] = {{1, "m metre metres meter meters "},
                                 {0.01, "cm centimetre centimetres centimeter centimeters "},
                                 {0.001, "mm millimetre millimetres millimeter millimeters "},
                                 {1000, "km kilometre kilometres kilometer kilometers "},
                                 {0.3048, "ft foot feet "},
                                 {0.0254, "in inch inches "},
                                 {0.9144, "yd yard yards "}};
/// Microseconds are written with the micro sign or with the Greek letter.
constexpr Unit time_units[] = {{1, "s sec secs second seconds sek sekunden "},
                               {1e3, "ms msec msecs millis millisec millisecond milliseconds "},
                               {1e6, "us \u00B5s \u03BCs usec micros microsecond microseconds "},
                               {1e9, "ns nsec nanos nanosecond nanoseconds "},
                               {1.0 / 60, "min minute minutes "}};
constexpr Unit unscaled_units[] = {{0, "px pix pixel pixels deg degree degrees \u00B0 "}};

std::optional<double> size_among(std::span<const Unit> units, std::string_view spelling) {
  const std::string folded = fold_name(spelling) + ' ';
  for (const Unit& unit : units) {
    if (unit.spellings.starts_with(folded) || unit.spellings.find(' ' + folded) != std::string_view::npos)
      return unit.size;
  }
  return std::nullopt;
}

std::string_view symbol_among(std::span<const Unit> units, double size) {
  const auto unit = std::ranges::find(units, size, &Unit::size);
  return unit == units.end() ? "another unit" : unit->spellings.substr(0, unit->spellings.find(' '));
}

}  // namespace

std::optional<double> metres_in(std::string_view unit) { return size_among(length_units, unit); }

std::optional<double> ticks_in_second(std::string_view unit) { return size_among(time_units, unit); }

bool is_unscaled_unit(std::string_view unit) { return size_among(unscaled_units, unit).has_value(); }

bool is_unit(std::string_view unit) { return metres_in(unit) || ticks_in_second(unit) || is_unscaled_unit(unit); }

std::string_view length_symbol(double metres) { return symbol_among(length_units, metres); }

std::string_view time_symbol(double ticks) { return symbol_among(time_units, ticks); }

}  // namespace crowdblend::io
