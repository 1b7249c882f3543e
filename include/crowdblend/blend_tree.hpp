// Spaces nested in spaces, with named parameters.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "crowdblend/description.hpp"
#include "crowdblend/evaluate.hpp"

namespace crowdblend {
namespace detail {
struct Tree;
}  // namespace detail

/// The most spaces on a path from the root, the root included.
inline constexpr std::size_t max_tree_depth = 32;
/// The most leaves in a tree. A space that is nested in several places counts in each.
inline constexpr std::size_t max_leaves = 4096;

/// A parameter of one tree: its place in BlendTree::parameters().
struct Parameter {
  std::uint32_t index = UINT32_MAX;

  bool operator==(const Parameter&) const = default;
};

/// A clip that is not a nested space, with what the clips above it pass down.
struct Leaf {
  /// The clip's own name. Need not be unique.
  std::string name{};
  /// Seconds for one cycle at speed 1.
  float duration = 1;
  /// The product of the speeds down to it. Beyond ±1e6 the tree is refused.
  float speed = 1;
  /// The sum of the offsets down to it, in cycles, folded into [0, 1).
  float offset = 0;
  /// Whether an odd number of the clips down to it are mirrored.
  bool mirror = false;
  /// False if it or any clip above it is not synced.
  bool sync = true;
  /// Its own or, if that is `repeat`, that of the nearest clip above which has another.
  Loop loop = Loop::repeat;
  /// As the clip gives it, before `speed` and `mirror` are applied.
  Vec2 velocity{};
  std::vector<ClipEvent> events{};
};

/// A space and all that is nested in it, ready to evaluate. A single space is a tree too. Copies are cheap and share
/// their tables; any number of threads may use one at once.
class BlendTree {
 public:
  /// Validates and precomputes. The error names the path to the space at fault. A space that contains itself is
  /// refused as too deep.
  [[nodiscard]] static Result<BlendTree> build(const BlendSpaceDesc& desc);

  // Declared so that a move copies, and no BlendTree is ever empty.
  BlendTree(const BlendTree&) = default;
  BlendTree& operator=(const BlendTree&) = default;

  /// Depth first, one for each slot even where two play the same animation. Outputs keep this order.
  std::span<const Leaf> leaves() const noexcept;
  /// Each name once, in the order of first use: the root's come first.
  std::span<const std::string> parameters() const noexcept;
  /// Each name of an event once, in the order of first use. Name i is bit i of CrowdFrame::events.
  std::span<const std::string> event_names() const noexcept;
  /// The number of clips of a `states` root, whose parameter is the first of parameters(). 0 for any other root.
  [[nodiscard]] std::size_t state_count() const noexcept;
  /// Those clips' names, which may be empty or repeat. Name i is that of the state that the value i selects.
  [[nodiscard]] std::span<const std::string> state_names() const noexcept;
  /// The handle for a name, or `not_found` with the names that there are.
  [[nodiscard]] Result<Parameter> find_parameter(std::string_view name) const;
  /// The description that this was built from.
  const BlendSpaceDesc& desc() const noexcept;

 private:
  friend struct detail::Access;
  explicit BlendTree(std::shared_ptr<const detail::Tree> tree) noexcept : inside_(std::move(tree)) {}

  std::shared_ptr<const detail::Tree> inside_;
};

/// A view for each of a tree's parameters, in the order of BlendTree::parameters().
using TreeInputs = std::span<const Strided<const float>>;

/// Writes every leaf's weight: the product of the weights down to it. Promises and failures are those of evaluate()
/// for a space, except that below a `direct` space weights are in [0, 1e12] and have any sum. A space with an invalid
/// parameter is evaluated at (0, 0); in a `direct` space it counts as 0. A state that is out of range is invalid too,
/// and counts as state 0. A character with any is counted once.
CallResult<Report> evaluate(const BlendTree& tree, TreeInputs inputs, const WeightView& weights,
                            const Options& options = {}) noexcept;

CallResult<Report> evaluate_parallel(const BlendTree& tree, TreeInputs inputs, const WeightView& weights,
                                     const Options& options = {}) noexcept;

}  // namespace crowdblend
