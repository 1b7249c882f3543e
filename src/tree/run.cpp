// Evaluates a tree in the output itself. A space writes its clips to its first columns and then spreads them to each
// clip's first leaf, times its own weight. A nested space finds its weight waiting there.
#include "src/batch/run.hpp"

#include "src/batch/staging.hpp"
#include "src/tree/tree.hpp"

namespace crowdblend::detail {
namespace {

/// Characters that go through the tree together. A branch that gives none of them any weight is skipped.
constexpr std::size_t tree_run_size = 128;

struct alignas(64) Scratch {
  float values[tree_run_size];
};

/// Up to tree_run_size characters on their way through the tree.
class TreeRun {
 public:
  TreeRun(const KernelInfo& kernel, const ParameterSource& source, std::size_t first, const WeightView& weights)
      : kernel_(kernel),
        steps_(kernel.stage(reference::trees, highway::trees)),
        source_(source),
        first_(first),
        weights_(weights),
        padded_(round_up(weights.size(), stage_block)) {}

  void evaluate(const std::vector<Node>& nodes) {
    std::fill_n(factors_.values, padded_, 1.0f);
    evaluate(nodes[0]);
    for (std::size_t next = 1; next < nodes.size();) {
      const Node& node = nodes[next];
      gather<float>(weights_.column(node.first_leaves[0]), padded_, factors_.values);
      if (steps_.count_positive(factors_.values, padded_) > 0) {
        evaluate(node);
        ++next;
        continue;
      }
      for (std::size_t leaf = node.first_leaves[0] + 1; leaf < node.end_leaf; ++leaf) {
        write(leaf, [&](float* out) { std::fill_n(out, padded_, 0.0f); });
      }
      next = node.end_node;
    }
  }

 private:
  Strided<const float> parameter(std::size_t index) const {
    return source_.values(index).slice(first_, weights_.size());
  }

  /// Has `fill` write one column, through scratch if it cannot in place.
  template <class Fill>
  void write(std::size_t column, const Fill& fill) {
    const Strided<float> out = weights_.column(column);
    if (is_dense(out) && out.size() == padded_) return fill(out.data());
    Scratch scratch;
    fill(scratch.values);
    scatter(kernel_.layouts(), {scratch.values, 0}, WeightView(out, 1, 0));
  }

  void evaluate_direct(const Node& node) {
    Scratch sums{};
    for (std::size_t clip = 0; clip < node.parameters.size(); ++clip) {
      Scratch scratch;
      const float* values = stage(parameter(node.parameters[clip]), padded_, scratch.values);
      write(node.first_leaves[0] + clip, [&](float* out) { steps_.direct(values, padded_, out, sums.values); });
    }
    if (node.normalize) steps_.limit(sums.values, padded_, factors_.values);
  }

  void evaluate(const Node& node) {
    const std::size_t first_leaf = node.first_leaves[0];
    const std::size_t clip_count = node.first_leaves.size();
    if (node.space) {
      run_dense(kernel_, *node.space, {parameter(node.parameters[0]), parameter(node.parameters[1])},
                {weights_.column(first_leaf), clip_count, weights_.column_stride()});
    } else {
      evaluate_direct(node);
    }
    for (std::size_t clip = clip_count; clip-- > 0;) {
      Scratch scratch;
      const float* own = stage(weights_.column(first_leaf + clip), padded_, scratch.values);
      write(node.first_leaves[clip], [&](float* out) { steps_.multiply(own, factors_.values, padded_, out); });
    }
  }

  const KernelInfo& kernel_;
  const TreeKernels& steps_;
  const ParameterSource& source_;
  std::size_t first_;
  WeightView weights_;
  std::size_t padded_;
  /// The weight of the space being evaluated.
  Scratch factors_;
};

}  // namespace

const Space* first_unsupported(const KernelInfo& kernel, const Tree& tree) {
  if (kernel.family != Family::xsimd) return nullptr;
  for (const Node& node : tree.nodes) {
    if (node.space && kernel.kernels_for(*node.space->algorithm) == nullptr) return node.space.get();
  }
  return nullptr;
}

void run_tree(const KernelInfo& kernel, const Tree& tree, const ParameterSource& source, const WeightView& weights) {
  if (const Node& root = tree.nodes[0]; tree.nodes.size() == 1 && root.space) {
    run_dense(kernel, *root.space, {source.values(root.parameters[0]), source.values(root.parameters[1])}, weights);
    return;
  }
  for (std::size_t first = 0, count = 0; first < weights.size(); first += count) {
    count = next_run(weights.size() - first, tree_run_size, stage_block);
    TreeRun(kernel, source, first, weights.slice(first, count)).evaluate(tree.nodes);
  }
}

std::size_t count_invalid(const KernelInfo& kernel, const Tree& tree, const ParameterSource& source) {
  const TreeKernels& steps = kernel.stage(reference::trees, highway::trees);
  const std::size_t size = source.values(0).size();
  std::size_t invalid = 0;
  for (std::size_t first = 0; first < size; first += tree_run_size) {
    const std::size_t padded = round_up(std::min(tree_run_size, size - first), stage_block);
    Scratch flags;
    bool flagged = false;
    for (std::size_t parameter = 0; parameter < tree.parameters.size(); ++parameter) {
      Scratch scratch;
      const float* values = stage(source.values(parameter).slice(first, tree_run_size), padded, scratch.values);
      if (steps.all_valid(values, padded)) continue;
      if (!flagged) flags = {};
      flagged = true;
      steps.flag_invalid(values, padded, flags.values);
    }
    if (flagged) invalid += steps.count_positive(flags.values, padded);
  }
  return invalid;
}

}  // namespace crowdblend::detail
