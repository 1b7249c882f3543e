// Evaluates a tree in the output itself. A space writes its clips to its first columns and then spreads them to each
// clip's first leaf, times its own weight. A nested space finds its weight waiting there.
#include <cassert>

#include "kernels/float_mode.hpp"
#include "src/batch/operand.hpp"
#include "src/batch/weigh_space.hpp"
#include "src/tree/tree.hpp"

namespace crowdblend::detail {
namespace {

/// One column of a run, for a kernel to read or write: in place if it can be, and otherwise a copy.
class OpenColumn {
 public:
  template <class T>
  OpenColumn(const KernelInfo& kernel, Strided<T> column, Operand::Use use)
      : layouts_(kernel.layouts()),
        operand_(column, use),
        run_{0, column.size(), round_up(column.size(), stage_block)} {
    assert(column.size() <= tree_run);
    float* scratch = copy_;
    planes_ = operand_.open(layouts_, run_, scratch);
  }
  OpenColumn(const OpenColumn&) = delete;
  OpenColumn& operator=(const OpenColumn&) = delete;
  ~OpenColumn() { operand_.close(layouts_, run_, planes_); }

  float* data() const { return planes_.data; }

 private:
  alignas(64) float copy_[tree_run];
  const LayoutKernels& layouts_;
  Operand operand_;
  Run run_;
  Planes<float> planes_;
};

/// Up to tree_run characters on their way through the tree.
class TreeRun {
 public:
  TreeRun(const KernelInfo& kernel, const ParameterSource& source, std::size_t first, const WeightView& weights)
      : kernel_(kernel),
        steps_(kernel.trees()),
        source_(source),
        first_(first),
        weights_(weights),
        padded_(round_up(weights.size(), stage_block)) {
    assert(padded_ <= tree_run);
  }

  void evaluate(const std::vector<Node>& nodes) {
    std::fill_n(factors_, padded_, 1.0f);
    evaluate(nodes[0]);
    for (std::size_t next = 1; next < nodes.size();) {
      const Node& node = nodes[next];
      std::copy_n(read(weights_.column(node.first_leaves[0])).data(), padded_, factors_);
      if (steps_.count_positive(factors_, padded_) > 0) {
        evaluate(node);
        ++next;
        continue;
      }
      for (std::size_t leaf = node.first_leaves[0] + 1; leaf < node.end_leaf; ++leaf) {
        std::fill_n(write(leaf).data(), padded_, 0.0f);
      }
      next = node.end_node;
    }
  }

 private:
  Strided<const float> parameter(std::size_t index) const {
    return source_.values(index).slice(first_, weights_.size());
  }

  OpenColumn read(Strided<const float> column) const { return {kernel_, column, Operand::Use::read}; }
  OpenColumn write(std::size_t leaf) const { return {kernel_, weights_.column(leaf), Operand::Use::write}; }

  void evaluate_direct(const Node& node) {
    alignas(64) float sums[tree_run] = {};
    for (std::size_t clip = 0; clip < node.parameters.size(); ++clip) {
      steps_.direct(read(parameter(node.parameters[clip])).data(), padded_, write(node.first_leaves[0] + clip).data(),
                    sums);
    }
    if (node.normalize) steps_.limit(sums, padded_, factors_);
  }

  void evaluate(const Node& node) {
    const std::size_t first_leaf = node.first_leaves[0];
    const std::size_t clip_count = node.first_leaves.size();
    if (node.space) {
      weigh_dense(kernel_, *node.space, inputs_of(node, source_).slice(first_, weights_.size()),
                  {weights_.column(first_leaf), clip_count, weights_.column_stride()});
    } else {
      evaluate_direct(node);
    }
    for (std::size_t clip = clip_count; clip-- > 0;) {
      steps_.multiply(read(weights_.column(first_leaf + clip)).data(), factors_, padded_,
                      write(node.first_leaves[clip]).data());
    }
  }

  const KernelInfo& kernel_;
  const TreeKernels& steps_;
  const ParameterSource& source_;
  std::size_t first_;
  WeightView weights_;
  std::size_t padded_;
  /// The weight of the space being evaluated.
  alignas(64) float factors_[tree_run];
};

}  // namespace

const Space* first_unsupported(const KernelInfo& kernel, const Tree& tree) {
  if (kernel.family != Family::xsimd) return nullptr;
  for (const Node& node : tree.nodes) {
    if (node.space && kernel.kernels_for(*node.space->algorithm) == nullptr) return node.space.get();
  }
  return nullptr;
}

void weigh_tree(const KernelInfo& kernel, const Tree& tree, const ParameterSource& source, const WeightView& weights) {
  assert(FloatMode::is_active());
  assert(weights.columns() == tree.leaves.size() && first_unsupported(kernel, tree) == nullptr);
  if (const Node& root = tree.nodes[0]; tree.nodes.size() == 1 && root.space) {
    weigh_dense(kernel, *root.space, inputs_of(root, source), weights);
    return;
  }
  for (std::size_t first = 0, count = 0; first < weights.size(); first += count) {
    count = next_run(weights.size() - first, tree_run, stage_block);
    TreeRun(kernel, source, first, weights.slice(first, count)).evaluate(tree.nodes);
  }
}

std::size_t count_invalid(const KernelInfo& kernel, const Tree& tree, const ParameterSource& source,
                          const float* rates) {
  assert(FloatMode::is_active());
  const TreeKernels& steps = kernel.trees();
  const std::size_t size = source.values(0).size();
  std::size_t invalid = 0;
  for (std::size_t first = 0; first < size; first += tree_run) {
    const std::size_t padded = round_up(std::min(tree_run, size - first), stage_block);
    alignas(64) float flags[tree_run];
    bool flagged = false;
    const auto flag = [&](ValidRange range, Strided<const float> all) {
      const OpenColumn values(kernel, all.slice(first, tree_run), Operand::Use::read);
      if (steps.all_valid(range, values.data(), padded)) return;
      if (!flagged) std::fill_n(flags, padded, 0.0f);
      flagged = true;
      steps.flag_invalid(range, values.data(), padded, flags);
    };
    for (std::size_t parameter = 0; parameter < tree.parameters.size(); ++parameter)
      flag(tree.is_state(parameter) ? tree.nodes[0].space->valid_inputs() : ValidRange(), source.values(parameter));
    if (rates != nullptr) flag({-max_rate, max_rate}, {rates, size});
    if (flagged) invalid += steps.count_positive(flags, padded);
  }
  return invalid;
}

}  // namespace crowdblend::detail
