#include <cmath>
#include <map>

#include "kernels/float_mode.hpp"
#include "kernels/tables/lookup.hpp"
#include "src/space/validate.hpp"
#include "src/tree/hash.hpp"
#include "src/tree/timing.hpp"
#include "src/tree/tree.hpp"

namespace crowdblend {
namespace detail {
namespace {

/// What the clips above a leaf pass down.
struct Inherited {
  double speed = 1;
  double offset = 0;
  bool mirror = false;
  bool sync = true;
  Loop loop = Loop::repeat;

  Inherited through(const ClipDesc& clip) const {
    return {speed * clip.speed, offset + clip.offset, mirror != clip.mirror, sync && clip.sync,
            clip.loop != Loop::repeat ? clip.loop : loop};
  }
};

class TreeBuilder {
 public:
  explicit TreeBuilder(Tree& tree) : tree_(tree) {}

  Result<Done> add_space(const BlendSpaceDesc& desc, const Inherited& above, std::size_t depth) {
    if (depth > max_tree_depth) {
      return Error{ErrorCode::limit_exceeded, "spaces are nested more than 32 deep, or one contains itself"};
    }
    if (desc.algorithm == Algorithm::states && depth > 1) {
      return space_error(desc, "states is allowed only at the root; move its clips there, or use nearest");
    }
    auto node = make_node(desc);
    if (!node) return node.error();
    const std::size_t index = tree_.nodes.size();
    tree_.nodes.push_back(*std::move(node));
    for (std::size_t clip = 0; clip < desc.clips.size(); ++clip) {
      tree_.nodes[index].first_leaves.push_back(tree_.leaves.size());
      const Inherited passed = above.through(desc.clips[clip]);
      const BlendSpaceDesc* nested = desc.clips[clip].space.get();
      Result<Done> added =
          nested != nullptr ? add_space(*nested, passed, depth + 1) : add_leaf(desc.clips[clip], passed);
      if (added) continue;
      // A limit concerns the whole tree, so its message names only the root's branch.
      if (added.error().code == ErrorCode::limit_exceeded && depth > 1) return added;
      return space_error(desc, "in " + clip_label(desc, clip) + ": " + added.error().message, added.error().code);
    }
    tree_.nodes[index].end_leaf = tree_.leaves.size();
    tree_.nodes[index].end_node = tree_.nodes.size();
    return Done{};
  }

 private:
  Result<Done> add_leaf(const ClipDesc& clip, const Inherited& passed) {
    if (tree_.leaves.size() == max_leaves)
      return Error{ErrorCode::limit_exceeded, "the tree has more than 4,096 leaves"};
    if (std::abs(passed.speed) > max_coordinate) {
      return Error{ErrorCode::invalid_space, "the speeds down to it multiply to more than ±1e6"};
    }
    const auto offset = static_cast<float>(passed.offset - std::floor(passed.offset));
    tree_.leaves.push_back({clip.name, clip.duration, static_cast<float>(passed.speed), offset < 1 ? offset : 0,
                            passed.mirror, passed.sync, passed.loop, clip.velocity, clip.events});
    for (const ClipEvent& event : clip.events) {
      if (std::ranges::count(tree_.event_names, event.name) == 0) tree_.event_names.push_back(event.name);
      if (tree_.event_names.size() <= max_event_names) continue;
      return Error{ErrorCode::limit_exceeded,
                   "the event \"" + event.name + "\" is one more than the 32 names that a tree may have"};
    }
    return Done{};
  }

  Result<Node> make_node(const BlendSpaceDesc& desc) {
    if (desc.algorithm == Algorithm::direct) return make_direct_node(desc);
    std::shared_ptr<const Space>& space = spaces_[&desc];
    if (!space) {
      auto built = build_space(desc);
      if (!built) return built.error();
      space = *built;
    }
    Node node{space, false, {}, {}};
    for (std::size_t axis = 0; axis < space->algorithm->dimensions; ++axis) {
      node.parameters.push_back(parameter(desc.parameters[axis]));
      std::optional<Axis>& wrapping = tree_.wrapping_axes[node.parameters.back()];
      if (!wrapping && desc.axes[axis] && desc.axes[axis]->wrap) wrapping = desc.axes[axis];
    }
    node.parameters.resize(2, node.parameters[0]);
    pair_up(node.parameters[0], node.parameters[1]);
    pair_up(node.parameters[1], node.parameters[0]);
    return node;
  }

  Result<Node> make_direct_node(const BlendSpaceDesc& desc) {
    if (auto valid = validate(desc); !valid) return valid.error();
    tree_.normalized = false;
    Node node{nullptr, desc.normalize, {}, {}};
    for (const ClipDesc& clip : desc.clips) {
      if (clip.parameter.empty()) {
        return space_error(desc,
                           clip_label(desc, node.parameters.size()) + " needs a parameter, as its space is direct");
      }
      node.parameters.push_back(parameter(clip.parameter));
    }
    return node;
  }

  void pair_up(std::uint32_t parameter, std::uint32_t partner) {
    std::vector<std::uint32_t>& partners = tree_.partners[parameter];
    if (partner != parameter && std::ranges::count(partners, partner) == 0) partners.push_back(partner);
  }

  std::uint32_t parameter(const std::string& name) {
    const auto [found, is_new] = parameters_.try_emplace(name, static_cast<std::uint32_t>(parameters_.size()));
    if (is_new) {
      tree_.parameters.push_back(name);
      tree_.wrapping_axes.emplace_back();
      tree_.partners.emplace_back();
    }
    return found->second;
  }

  Tree& tree_;
  /// A description that is nested in several places is built once.
  std::map<const BlendSpaceDesc*, std::shared_ptr<const Space>> spaces_;
  std::map<std::string, std::uint32_t> parameters_;
};

/// Of all that a bank takes from a tree. Never 0.
std::uint64_t signature_of(std::span<const Leaf> leaves) {
  Hash hash;
  for (const Leaf& leaf : leaves) {
    hash.add(static_cast<std::uint32_t>(leaf.name.size()));
    for (const char letter : leaf.name) hash.add(static_cast<unsigned char>(letter));
    hash.add(leaf.mirror ? 1 : 0);
    hash.add(leaf.duration > 0 ? std::bit_cast<std::uint32_t>(leaf.duration) : 0);
  }
  return hash.value() | 1;
}

}  // namespace
}  // namespace detail

Result<BlendTree> BlendTree::build(const BlendSpaceDesc& desc) {
  const detail::FloatMode mode;
  auto tree = std::make_shared<detail::Tree>();
  if (auto added = detail::TreeBuilder(*tree).add_space(desc, {}, 1); !added) return added.error();
  tree->desc = desc;
  if (desc.algorithm == Algorithm::states) {
    for (const ClipDesc& clip : desc.clips) {
      tree->state_names.push_back(clip.name);
      tree->fades.push_back(clip.fade);
    }
    tree->fades.resize(std::max(desc.clips.size(), detail::register_entries));
    tree->state_has_loops.resize(tree->fades.size());
    for (std::size_t leaf = 0; leaf < tree->leaves.size(); ++leaf) {
      if (detail::is_synced_loop(tree->leaves[leaf])) tree->state_has_loops[tree->state_of(leaf)] = 1;
    }
  }
  tree->given_timing = {tree->leaves, tree->event_names};
  tree->timing = detail::build_timing(tree->given_timing);
  tree->signature = detail::signature_of(tree->leaves);
  tree->routes = detail::plan_routes(*tree);
  return BlendTree(std::move(tree));
}

std::span<const Leaf> BlendTree::leaves() const noexcept { return inside_->leaves; }
std::span<const std::string> BlendTree::parameters() const noexcept { return inside_->parameters; }
std::span<const std::string> BlendTree::event_names() const noexcept { return inside_->event_names; }
std::size_t BlendTree::state_count() const noexcept { return inside_->state_count(); }
std::span<const std::string> BlendTree::state_names() const noexcept { return inside_->state_names; }
const BlendSpaceDesc& BlendTree::desc() const noexcept { return inside_->desc; }

Result<Parameter> BlendTree::find_parameter(std::string_view name) const {
  constexpr std::size_t most_listed = 20;
  const std::vector<std::string>& names = inside_->parameters;
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return Parameter{static_cast<std::uint32_t>(found - names.begin())};
  std::string message = "the tree has no parameter \"" + std::string(name) + "\"; it has ";
  for (std::size_t i = 0; i < std::min(names.size(), most_listed); ++i) message += (i > 0 ? ", " : "") + names[i];
  return Error{ErrorCode::not_found, names.size() > most_listed ? message + ", ..." : message};
}

}  // namespace crowdblend
