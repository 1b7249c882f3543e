// Any bytes as an engine's file: refused with a Failure, or trees that can be checked and survive being saved.
#pragma once

#include <cstdint>
#include <cstdlib>

#include "crowdblend/io/check.hpp"
#include "crowdblend/io/space_file.hpp"
#include "src/io/engines.hpp"

namespace io = crowdblend::io;

template <class Reader>
int fuzz_engine(Reader read, const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const auto imported = io::as_result([&] { return read(io::LineReader::from_memory(bytes, "file"), {}); });
  if (!imported) return 0;
  for (const io::ImportedTree& tree : imported->trees) {
    const auto built = crowdblend::BlendTree::build(tree.desc);
    const auto text = io::format_space(tree.desc);
    if (!built || !text) continue;
    for (const io::Warning& warning : io::check_tree(*built)) {
      if (warning.clips.empty()) std::abort();
    }
    const auto again = io::parse_space(*text);
    if (!again || *io::format_space(*again) != *text) std::abort();
  }
  return 0;
}
