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

/// Whether the characters are sorted among the node's nested spaces in one pass. Otherwise a kernel scans them once for
/// each, which is faster for a few, and is all that can be done where every clip may have weight.
bool routes_in_one_pass(const KernelInfo& kernel, const Tree& tree, std::size_t node) {
  return tree.routes.nodes[node].to_nodes.size() > most_scanned_routes &&
         sparse_count(kernel, *tree.nodes[node].space) > 0;
}

/// For a node's candidates, and all that is below it.
std::size_t planes_below(const KernelInfo& kernel, const Tree& tree, std::size_t node) {
  const Routes::OfNode& routes = tree.routes.nodes[node];
  std::size_t deepest = routes.to_sums.empty() ? 0 : list_planes;
  for (const Routes::Route& route : routes.to_nodes)
    deepest = std::max(deepest, list_planes + planes_below(kernel, tree, route.to));
  const Space& space = *tree.nodes[node].space;
  const std::size_t sorted = routes_in_one_pass(kernel, tree, node) ? list_planes * sparse_count(kernel, space) : 0;
  return candidate_planes(kernel, space) + sorted + deepest;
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
        sums_(after(scratch, top_k_planes(kernel, slots))),
        inputs_(after(sums_, tree.routes.summed_leaves.size())) {}

  void weigh(ClipWeights wanted) {
    std::fill(reinterpret_cast<float*>(top_k_.rows), inputs_.data, 0.0f);
    const Planes<float> lists = after(inputs_, input_planes);
    const IndexList everyone = list_in(lists, count_);
    std::iota(everyone.characters, everyone.characters + count_, 0);
    std::fill_n(everyone.shares, count_, 1.0f);
    const Inputs inputs = inputs_of(tree_.nodes[0], source_);
    assert(is_dense(inputs.x) && is_dense(inputs.y));
    weigh_node(0, everyone, {inputs.x.data(), inputs.y.data(), count_}, after(lists, list_planes));

    if (const std::vector<float>& summed = tree_.routes.summed_leaves; !summed.empty()) {
      steps_.offer({{{}, sums_}, summed.size()}, {summed.data(), summed.size()}, everyone, top_k_);
    }
    steps_.read(top_k_, count_, wanted);
  }

 private:
  void weigh_node(std::size_t index, const IndexList& list, Batch inputs, Planes<float> scratch) {
    const Space& space = *tree_.nodes[index].space;
    const Routes::OfNode& routes = tree_.routes.nodes[index];
    const Candidates candidates = weigh_candidates(kernel_, space, inputs, scratch).candidates;
    if (!routes.merged_clips.empty()) {
      steps_.merge(candidates, {routes.merged_clips.data(), space.clip_count()}, inputs.count);
    }
    if (!routes.leaves.empty()) steps_.offer(candidates, {routes.leaves.data(), space.clip_count()}, list, top_k_);
    if (routes.to_sums.empty() && routes.to_nodes.empty()) return;

    const Planes<float> unused = after(scratch, candidate_planes(kernel_, space));
    for (const Routes::Route& route : routes.to_sums) {
      const IndexList next = list_in(unused);
      const std::size_t size = steps_.route(candidates, route.clip, list, next);
      for (std::size_t i = 0; i < size; ++i) sums_[route.to][next.characters[i]] += next.shares[i];
    }
    if (routes_in_one_pass(kernel_, tree_, index)) return route_in_one_pass(routes, candidates, list, unused);
    for (const Routes::Route& route : routes.to_nodes) {
      weigh_nested(route.to, steps_.route(candidates, route.clip, list, list_in(unused)), unused);
    }
  }

  /// For the `size` characters that are listed at the start of `scratch`.
  void weigh_nested(std::size_t index, std::size_t size, Planes<float> scratch) {
    if (size == 0) return;
    const IndexList list = list_in(scratch, size);
    weigh_node(index, list, pad_and_gather(tree_.nodes[index], list), after(scratch, list_planes));
  }

  /// Sorts the candidates by their clips, by counting. Never inlined, so that only such nodes have this frame.
  CROWDBLEND_NOINLINE void route_in_one_pass(const Routes::OfNode& routes, const Candidates& candidates,
                                             const IndexList& list, Planes<float> scratch) {
    static_assert(max_candidates * longest_weighed_run <= UINT16_MAX);
    // After the scatter, each is where its clip's candidates end, and so where the next clip's start.
    std::array<std::uint16_t, max_clips + 1> bounds{};
    const auto for_each_candidate = [planes = candidates.planes, count = candidates.count, list](const auto& visit) {
      for (std::size_t c = 0; c < count; ++c) {
        for (std::size_t i = 0; i < list.size; ++i) {
          const float share = planes.weights[c][i] * list.shares[i];
          if (share > 0) visit(planes.clips[c][i], list.characters[i], share);
        }
      }
    };
    for_each_candidate([&](std::uint32_t clip, std::uint32_t, float) { ++bounds[clip + 1]; });
    std::partial_sum(bounds.begin(), bounds.end(), bounds.begin());
    const IndexList sorted{as_clips(scratch).data, scratch[candidates.count], 0};
    for_each_candidate([&](std::uint32_t clip, std::uint32_t character, float share) {
      sorted.characters[bounds[clip]] = character;
      sorted.shares[bounds[clip]++] = share;
    });

    const Planes<float> unused = after(scratch, list_planes * candidates.count);
    for (const Routes::Route& route : routes.to_nodes) {
      const std::size_t first = route.clip == 0 ? 0 : bounds[route.clip - 1];
      const IndexList next = list_in(unused, bounds[route.clip] - first);
      std::copy_n(sorted.characters + first, next.size, next.characters);
      std::copy_n(sorted.shares + first, next.size, next.shares);
      weigh_nested(route.to, next.size, unused);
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
  /// Of each set of duplicate leaves that spans several spaces.
  Planes<float> sums_;
  Planes<float> inputs_;
};

}  // namespace

std::size_t sparse_scratch_planes(const KernelInfo& kernel, const Tree& tree, std::size_t slots) {
  const std::size_t routing =
      tree.routes.summed_leaves.size() + input_planes + list_planes + planes_below(kernel, tree, 0);
  return top_k_planes(kernel, slots) + std::max(routing, 2 * slots);
}

ClipWeights wanted_in(const KernelInfo& kernel, std::size_t slots, Planes<float> scratch) {
  const Planes<float> unused = after(scratch, top_k_planes(kernel, slots));
  return {as_clips(unused), after(unused, slots)};
}

void weigh_sparse(const KernelInfo& kernel, const Tree& tree, const ParameterSource& source, std::size_t slots,
                  std::size_t count, Planes<float> scratch) {
  assert(FloatMode::is_active());
  assert(tree.normalized && count % max_block == 0 && count <= longest_weighed_run);
  assert(slots >= 1 && slots <= max_active_clips);
  SparseRun(kernel, tree, source, slots, count, scratch).weigh(wanted_in(kernel, slots, scratch));
}

}  // namespace crowdblend::detail
