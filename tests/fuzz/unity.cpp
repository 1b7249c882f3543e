#include "tests/fuzz/engine.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz_engine(io::read_unity, data, size);
}
