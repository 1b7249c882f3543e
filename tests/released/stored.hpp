// Reading and writing the files of tests/released.
#pragma once

#include <fstream>

#include "crowdblend/io/space_file.hpp"
#include "tests/crowd/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace test {

using Bytes = std::vector<std::byte>;
using Path = std::filesystem::path;

inline void go_on(cb::Crowd& crowd) {
  for (int frame = 0; frame < 20; ++frame) must(crowd.update(1 / 120.0f));
}

inline Bytes read_bytes(const Path& path) {
  Bytes bytes(std::filesystem::file_size(path));
  std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes));
  return bytes;
}

inline void write_bytes(const Path& path, const Bytes& bytes) {
  REQUIRE_FALSE(std::filesystem::exists(path));
  std::ofstream(path, std::ios::binary).write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
}

/// Reads a space file, and checks that nothing of it was lost by writing it again.
inline cb::BlendSpaceDesc read_whole_space(const Path& path) {
  cb::BlendSpaceDesc tree = must(cb::io::read_space(path));
  const Bytes text = read_bytes(path);
  CHECK(must(cb::io::format_space(tree)) == std::string(reinterpret_cast<const char*>(text.data()), text.size()));
  return tree;
}

}  // namespace test
