// A space file that is read must be written and read back unchanged, and one that builds must give finite weights.
#include "crowdblend/io/space_file.hpp"

#include <cstdlib>

#include "crowdblend/crowdblend.hpp"

namespace cb = crowdblend;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto desc = cb::io::parse_space({reinterpret_cast<const char*>(data), size});
  if (!desc) return 0;
  if (const auto text = cb::io::format_space(*desc)) {
    if (*cb::io::format_space(*cb::io::parse_space(*text)) != *text) std::abort();
  }
  const auto tree = cb::BlendTree::build(*desc);
  if (!tree) return 0;
  const float values[] = {0, 1, -1, 0.3f, 1e-20f, -1e12f, 0, 0.7f, 1e6f};
  std::vector<cb::Strided<const float>> inputs;
  for (std::size_t i = 0; i < tree->parameters().size(); ++i) inputs.emplace_back(values + i % 2, 8);
  cb::WeightBuffer weights(tree->leaves().size(), 8);
  if (!cb::evaluate(*tree, inputs, weights.view())) std::abort();
  for (std::size_t leaf = 0; leaf < weights.clip_count(); ++leaf) {
    for (const float weight : weights.clip(leaf)) {
      if (!(weight >= 0 && weight <= cb::max_input)) std::abort();
    }
  }
  return 0;
}
