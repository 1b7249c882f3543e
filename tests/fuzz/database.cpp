// Any bytes as a JuPedSim database: refused with a Failure, or samples with finite times and known people.
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "src/io/text/output_file.hpp"
#include "src/tools/recordings/trajectory.hpp"

namespace io = crowdblend::io;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  // SQLite reads only files.
  static const std::filesystem::path path = io::temporary_path_in(std::filesystem::temp_directory_path());
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  if (!bytes.starts_with(io::sqlite_mark)) return -1;
  std::ofstream(path, std::ios::binary) << bytes;
  const auto read = io::as_result([&] { return io::read_trajectories(io::LineReader::open(path), {}); });
  std::filesystem::remove(path);
  if (!read) return 0;
  for (const io::Trajectories::Sample& sample : read->samples) {
    if (!std::isfinite(sample.time) || sample.person >= read->ids.size()) std::abort();
  }
  return 0;
}
