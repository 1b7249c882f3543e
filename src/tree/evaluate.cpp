#include "src/access.hpp"
#include "src/batch/call.hpp"
#include "src/tree/tree.hpp"

namespace crowdblend {
namespace detail {
namespace {

class SlicedInputs final : public ParameterSource {
 public:
  SlicedInputs(TreeInputs inputs, std::size_t first, std::size_t count)
      : inputs_(inputs), first_(first), count_(count) {}

  Strided<const float> values(std::size_t parameter) const override { return inputs_[parameter].slice(first_, count_); }

 private:
  TreeInputs inputs_;
  std::size_t first_;
  std::size_t count_;
};

CallResult<Report> evaluate_tree(Threads threads, const Tree& tree, TreeInputs inputs, const WeightView& weights,
                                 const KernelInfo& kernel) {
  if (const Space* space = first_unsupported(kernel, tree)) return lacks_algorithm(kernel, *space);
  if (inputs.size() != tree.parameters.size()) {
    return call_error(ErrorCode::size_mismatch, "inputs has %zu views but the tree has %zu parameters", inputs.size(),
                      tree.parameters.size());
  }
  ViewCheck check(weights.size(), "weights");
  for (std::size_t i = 0; i < inputs.size(); ++i) check.input(tree.parameters[i].c_str(), inputs[i]);
  check.output("weights", weights, tree.leaves.size());
  if (check.failed()) return check.error();
  return run_on(threads, weights, weights.columns(), [&](std::size_t first, std::size_t count) {
    std::size_t invalid = 0;
    for (std::size_t done = 0; done < count; done += validated_run) {
      const std::size_t size = std::min(validated_run, count - done);
      const SlicedInputs source(inputs, first + done, size);
      weigh_tree(kernel, tree, source, weights.slice(first + done, size));
      invalid += count_invalid(kernel, tree, source);
    }
    return invalid;
  });
}

}  // namespace
}  // namespace detail

CallResult<Report> evaluate(const BlendTree& tree, TreeInputs inputs, const WeightView& weights,
                            const Options& options) noexcept {
  return detail::evaluate_tree(detail::Threads::caller, *detail::Access::inside(tree), inputs, weights,
                               detail::info_of(options.kernel));
}

CallResult<Report> evaluate_parallel(const BlendTree& tree, TreeInputs inputs, const WeightView& weights,
                                     const Options& options) noexcept {
  return detail::evaluate_tree({&options.pool}, *detail::Access::inside(tree), inputs, weights,
                               detail::info_of(options.kernel));
}

}  // namespace crowdblend
