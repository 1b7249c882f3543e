// A nested tree, with the same characters in two orders: one lets whole blocks skip branches, and one does not.
#include <algorithm>
#include <memory>
#include <random>
#include <string>

#include "bench/workload.hpp"

namespace crowdblend::bench {
namespace {

constexpr Shape tree_shape{4 * usual_clips, usual_characters};
constexpr std::size_t gaits = tree_shape.clips / usual_clips;

/// A `linear` choice among gaits, each a ring of its own.
BlendTree gait_tree() {
  BlendSpaceDesc root{.algorithm = Algorithm::linear, .parameters = {"gait", ""}};
  for (std::size_t gait = 0; gait < gaits; ++gait) {
    const auto ring = std::make_shared<BlendSpaceDesc>(describe(Algorithm::angular, locomotion_positions(usual_clips)));
    root.clips.push_back({.position = {static_cast<float>(gait), 0}, .space = ring});
  }
  return must(BlendTree::build(root));
}

Job tree_job(Kernel kernel, bool grouped) {
  const auto gait = std::make_shared<std::vector<float>>(tree_shape.characters);
  std::mt19937 random(3);
  for (float& value : *gait) value = static_cast<float>(random() % gaits);
  if (grouped) std::sort(gait->begin(), gait->end());
  const auto weigh = [gait, tree = gait_tree(), velocities = pedestrians(tree_shape.characters)](
                         std::size_t first, const WeightView& out, const Options& options) {
    const Inputs part = velocities.slice(first, out.size());
    const Strided<const float> inputs[] = {{gait->data() + first, out.size()}, part.x, part.y};
    must(evaluate(tree, inputs, out, options));
  };
  const WeightView weights = shared_weights(tree_shape);
  return checked_job([=] { weigh(0, weights, {kernel}); }, weights,
                     [=](std::size_t first, const WeightView& out) { weigh(first, out, reference_options()); });
}

}  // namespace

void add_tree_cases() {
  for (const Kernel& kernel : timed_kernels()) {
    if (!is_main_kernel(kernel)) continue;
    for (const bool grouped : {false, true}) {
      add_case({grouped ? "tree-grouped" : "tree-mixed", std::string(kernel.name()), tree_shape.clips,
                tree_shape.characters},
               [=] { return tree_job(kernel, grouped); });
    }
  }
}

}  // namespace crowdblend::bench
