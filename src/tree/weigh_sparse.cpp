// Finds each character's heaviest leaves, at a cost that follows the spaces to which it gives weight. Each space is
// weighed for an index list of characters, and passes on to each nested space those that give it weight.
#include <cassert>
#include <numeric>

#include "kernels/float_mode.hpp"
#include "src/batch/operand.hpp"
#include "src/batch/weigh_space.hpp"
#include "src/tree/tree.hpp"

namespace crowdblend::detail {
namespace {

/// A list's characters and shares.
constexpr std::size_t list_planes = 2;
/// A space's inputs.
constexpr std::size_t input_planes = 2;

/// With one more for the spare character's row.
std::size_t top_k_planes(const KernelInfo& kernel, std::size_t slots) {
  return top_k_places(slots) * kernel.routing().words_per_place + 1;
}

/// For a node's candidates, and all that is below it.
std::size_t planes_below(const KernelInfo& kernel, const Tree& tree, std::size_t node) {
  const Routes::OfNode& routes = tree.routes.nodes[node];
  std::size_t deepest = routes.to_duplicates.empty() ? 0 : list_planes;
  for (const Routes::Route& route : routes.to_nodes)
    deepest = std::max(deepest, list_planes + planes_below(kernel, tree, route.to));
  return candidate_planes(kernel, *tree.nodes[node].space) + deepest;
}

Planes<float> after(Planes<float> planes, std::size_t used) { return {planes[used], planes.stride}; }

IndexList list_in(Planes<float> planes, std::size_t size = 0) { return {as_clips(planes).data, planes[1], size}; }

/// Four at a time, which lets the compiler store them as vectors.
void gather_pairs(const Inputs& all, const IndexList list, float* x, float* y) {
  assert(is_dense(all.x) && is_dense(all.y));
  const float* all_x = all.x.data();
  const float* all_y = all.y.data();
  std::size_t i = 0;
  for (; i + 4 <= list.size; i += 4) {
    const std::uint32_t* at = list.characters + i;
    const std::array four_x{all_x[at[0]], all_x[at[1]], all_x[at[2]], all_x[at[3]]};
    const std::array four_y{all_y[at[0]], all_y[at[1]], all_y[at[2]], all_y[at[3]]};
    std::ranges::copy(four_x, x + i);
    std::ranges::copy(four_y, y + i);
  }
  for (; i < list.size; ++i) {
    x[i] = all_x[list.characters[i]];
    y[i] = all_y[list.characters[i]];
  }
}

class SparseRun {
 public:
  SparseRun(const KernelInfo& kernel, const Tree& tree, const ParameterSource& source, std::size_t slots,
            std::size_t count, Planes<float> scratch)
      : kernel_(kernel),
        steps_(kernel.routing()),
        tree_(tree),
        source_(source),
        count_(count),
        top_k_{as_clips(scratch).data, slots, tree.leaves.size()},
        duplicates_(after(scratch, top_k_planes(kernel, slots))),
        inputs_(after(duplicates_, tree.routes.duplicate_sets)) {}

  ClipWeights weigh() {
    std::fill(reinterpret_cast<float*>(top_k_.rows), inputs_.data, 0.0f);
    const Planes<float> lists = after(inputs_, input_planes);
    const IndexList everyone = list_in(lists, count_);
    std::iota(everyone.characters, everyone.characters + count_, 0);
    std::fill_n(everyone.shares, count_, 1.0f);
    const Inputs inputs = inputs_of(tree_.nodes[0], source_);
    assert(is_dense(inputs.x) && is_dense(inputs.y));
    weigh_node(0, everyone, {inputs.x.data(), inputs.y.data(), count_}, after(lists, list_planes));

    const std::size_t duplicate_sets = tree_.routes.duplicate_sets;
    if (duplicate_sets > 0)
      steps_.offer({{{}, duplicates_}, duplicate_sets}, {tree_.routes.duplicate_leaves.data(), duplicate_sets},
                   everyone, top_k_);
    const ClipWeights wanted{as_clips(inputs_), after(inputs_, top_k_.slots)};
    steps_.read(top_k_, count_, wanted);
    return wanted;
  }

 private:
  void weigh_node(std::size_t index, const IndexList& list, Batch inputs, Planes<float> scratch) {
    const Space& space = *tree_.nodes[index].space;
    const Routes::OfNode& routes = tree_.routes.nodes[index];
    const Candidates candidates = weigh_candidates(kernel_, space, inputs, scratch).candidates;
    if (!routes.leaves.empty()) steps_.offer(candidates, {routes.leaves.data(), space.clip_count()}, list, top_k_);

    const Planes<float> unused = after(scratch, candidate_planes(kernel_, space));
    for (const Routes::Route& route : routes.to_duplicates) {
      const IndexList next = list_in(unused);
      const std::size_t size = steps_.route(candidates, route.clip, list, next);
      for (std::size_t i = 0; i < size; ++i) duplicates_[route.to][next.characters[i]] += next.shares[i];
    }
    for (const Routes::Route& route : routes.to_nodes) {
      const IndexList next = list_in(unused, steps_.route(candidates, route.clip, list, list_in(unused)));
      if (next.size > 0)
        weigh_node(route.to, next, pad_and_gather(tree_.nodes[route.to], next), after(unused, list_planes));
    }
  }

  /// Pads the list, and returns the node's inputs for it.
  Batch pad_and_gather(const Node& node, const IndexList& list) const {
    const std::size_t block = std::max(kernel_.kernels_for(*node.space->algorithm)->block, stage_block);
    const std::size_t padded = round_up(list.size, block);
    assert(padded <= count_);
    std::fill(list.characters + list.size, list.characters + padded, static_cast<std::uint32_t>(count_));
    std::fill(list.shares + list.size, list.shares + padded, 0.0f);
    const Batch gathered{inputs_[0], inputs_[1], padded};
    gather_pairs(inputs_of(node, source_), list, inputs_[0], inputs_[1]);
    for (std::size_t axis = 0; axis < 2; ++axis) std::fill(inputs_[axis] + list.size, inputs_[axis] + padded, 0.0f);
    return gathered;
  }

  const KernelInfo& kernel_;
  const RoutingKernels& steps_;
  const Tree& tree_;
  const ParameterSource& source_;
  std::size_t count_;
  TopKRows top_k_;
  /// The sum of each set of duplicate leaves.
  Planes<float> duplicates_;
  Planes<float> inputs_;
};

}  // namespace

std::size_t sparse_scratch_planes(const KernelInfo& kernel, const Tree& tree, std::size_t slots) {
  return top_k_planes(kernel, slots) + tree.routes.duplicate_sets +
         std::max(input_planes + list_planes + planes_below(kernel, tree, 0), 2 * slots);
}

ClipWeights weigh_sparse(const KernelInfo& kernel, const Tree& tree, const ParameterSource& source, std::size_t slots,
                         std::size_t count, float* scratch) {
  assert(FloatMode::is_active());
  assert(tree.normalized && count % max_block == 0);
  assert(slots >= 1 && slots <= max_active_clips);
  return SparseRun(kernel, tree, source, slots, count, {scratch, static_cast<std::ptrdiff_t>(count)}).weigh();
}

}  // namespace crowdblend::detail
