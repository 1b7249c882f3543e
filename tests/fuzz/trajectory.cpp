// Any bytes as a trajectory file: refused with a Failure, or samples with finite times and known people.
#include "src/tools/recordings/trajectory.hpp"

#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace io = crowdblend::io;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  for (const io::TrajectoryOptions& options : {io::TrajectoryOptions{}, {*io::parse_roles("id,time,x,y")}}) {
    const auto read =
        io::as_result([&] { return io::read_trajectories(io::LineReader::from_memory(bytes, "file"), options); });
    if (!read) continue;
    for (const io::Trajectories::Sample& sample : read->samples) {
      if (!std::isfinite(sample.time) || sample.person >= read->ids.size()) std::abort();
    }
  }
  return 0;
}
