// Takes the place of jupedsim.cpp where SQLite was not found.
#include "src/tools/recordings/fixes.hpp"

namespace crowdblend::io {

Fixes read_jupedsim_fixes(const LineReader& file, const TrajectoryOptions&, const RowProgress&) {
  throw Failure(
      ErrorCode::unsupported,
      file.name() +
          ": this is an SQLite database, and the program was built without SQLite; install libsqlite3-dev and "
          "build it again, or export the table trajectory_data as CSV and give --fps");
}

}  // namespace crowdblend::io
