// From a person's noisy rows to where their body is and which way it faces.
#pragma once

#include <complex>
#include <vector>

#include "src/tools/animate/timetable.hpp"

namespace crowdblend::io {

/// A vector on the recording's axes: x is the real part, and y the imaginary.
using Ground = std::complex<double>;

struct Waypoint {
  /// Metres from the timetable's origin.
  Ground position;
  /// The way from the key before, in m/s. The first key has that of the second.
  Ground velocity;
  /// Radians from x toward y. It does not wrap.
  double facing = 0;
};

/// A Waypoint for each key of the stay.
std::vector<Waypoint> plan_route(const Timetable& table, const Stay& stay);

}  // namespace crowdblend::io
