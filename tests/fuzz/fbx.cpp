// Any bytes as an FBX model: refused with a Failure, or a frame rate in the stated range and takes of finite length.
#include "src/io/unity/fbx.hpp"

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>

#include "src/io/text/failure.hpp"

namespace io = crowdblend::io;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::istringstream model(std::string(reinterpret_cast<const char*>(data), size));
  const auto rate = io::as_result([&] { return io::unity::read_fbx_frame_rate(model); });
  if (rate && !(*rate >= 1e-3 && *rate <= 1e6)) std::abort();
  std::istringstream again(model.str());
  const auto takes = io::as_result([&] { return io::unity::read_fbx_takes(again); });
  for (const auto& [name, seconds] : takes ? *takes : io::unity::Takes()) {
    if (!std::isfinite(seconds) || seconds < 0) std::abort();
  }
  return 0;
}
