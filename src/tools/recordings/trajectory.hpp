// Pedestrians' velocities, from files of their positions over time; docs/trajectories.md lists the forms.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "src/tools/recordings/fixes.hpp"

namespace crowdblend::io {

struct Trajectories {
  struct Sample {
    /// Seconds.
    double time;
    /// Metres, on the file's axes. They need not be finite.
    double x;
    double y;
    /// In m/s, on the file's axes. NaN next to a position that is not finite.
    float vx;
    float vy;
    /// An index into `ids`.
    std::uint32_t person;
    /// From TrajectoryOptions::rate_column, or else 1.
    float rate;
    /// Of the text, or the row of a database, from 1.
    std::size_t line;
    /// The unit vector that the file says they face, or (0, 0) for none.
    Vec2 facing{};
  };

  std::string source{};
  /// Whole numbers are written plainly: "1" for 1.0.
  std::vector<std::string> ids{};
  /// Sorted by person, then time.
  std::vector<Sample> samples{};
  /// How the file was read, a line each.
  std::vector<std::string> notes{};
  /// What may have been misread, a line each.
  std::vector<std::string> warnings{};
};

/// Reads text or a JuPedSim database, whichever the first bytes show. Throws Failure with the line and the cause.
Trajectories read_trajectories(LineReader lines, const TrajectoryOptions& options, const RowProgress& progress = {});

}  // namespace crowdblend::io
