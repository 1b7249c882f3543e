// The C functions that build spaces and trees, and read them back.
#include "src/c/bridge.hpp"

namespace cb = crowdblend;
using cb::c::Call;
using cb::c::text_of;

namespace {

/// Returns the status of `read` for the tree's leaf at `index`, if there is one. `required` includes the tree.
template <class Read>
crowdblend_status read_leaf(std::initializer_list<Call::Required> required, const crowdblend_tree* tree,
                            std::size_t index, crowdblend_error* error, Read read) {
  const Call call(error);
  return call.run(required, [&]() -> crowdblend_status {
    if (index >= tree->inside.leaves().size()) return call.refuse("index is past the last leaf");
    return read(tree->inside.leaves()[index]);
  });
}

}  // namespace

crowdblend_status crowdblend_space_build(const crowdblend_desc* desc, crowdblend_space** space,
                                         crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(desc), CROWDBLEND_REQUIRED(space)},
                  [&] { return call.hand_over(cb::BlendSpace::build(desc->inside), space); });
}

void crowdblend_space_destroy(crowdblend_space* space) { delete space; }

size_t crowdblend_space_clip_count(const crowdblend_space* space) {
  return space != nullptr ? space->inside.clip_count() : 0;
}

crowdblend_status crowdblend_tree_build(const crowdblend_desc* desc, crowdblend_tree** tree, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(desc), CROWDBLEND_REQUIRED(tree)},
                  [&] { return call.hand_over(cb::BlendTree::build(desc->inside), tree); });
}

void crowdblend_tree_destroy(crowdblend_tree* tree) { delete tree; }

size_t crowdblend_tree_leaf_count(const crowdblend_tree* tree) {
  return tree != nullptr ? tree->inside.leaves().size() : 0;
}

crowdblend_status crowdblend_tree_leaf(const crowdblend_tree* tree, size_t index, crowdblend_clip* leaf,
                                       crowdblend_error* error) {
  return read_leaf({CROWDBLEND_REQUIRED(tree), CROWDBLEND_REQUIRED(leaf)}, tree, index, error,
                   [&](const cb::Leaf& found) {
                     *leaf = {found.name.c_str(),   0,       0,      found.duration, found.speed, found.offset,
                              found.mirror ? 1 : 0, nullptr, nullptr};
                     return CROWDBLEND_OK;
                   });
}

const char* crowdblend_tree_parameter_name(const crowdblend_tree* tree, uint32_t parameter) {
  if (tree == nullptr || parameter >= tree->inside.parameters().size()) return nullptr;
  return tree->inside.parameters()[parameter].c_str();
}

crowdblend_status crowdblend_tree_find_parameter(const crowdblend_tree* tree, const char* name, uint32_t* parameter,
                                                 crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(tree), CROWDBLEND_REQUIRED(parameter)}, [&] {
    const auto found = tree->inside.find_parameter(text_of(name));
    if (found) *parameter = found->index;
    return call.status(found);
  });
}

crowdblend_status crowdblend_tree_leaf_playback(const crowdblend_tree* tree, size_t index, int32_t* loop, int32_t* sync,
                                                crowdblend_error* error) {
  return read_leaf({CROWDBLEND_REQUIRED(tree), CROWDBLEND_REQUIRED(loop), CROWDBLEND_REQUIRED(sync)}, tree, index,
                   error, [&](const cb::Leaf& leaf) {
                     *loop = static_cast<int32_t>(leaf.loop);
                     *sync = leaf.sync ? 1 : 0;
                     return CROWDBLEND_OK;
                   });
}

crowdblend_status crowdblend_tree_leaf_velocity(const crowdblend_tree* tree, size_t index, float* x, float* y,
                                                crowdblend_error* error) {
  return read_leaf({CROWDBLEND_REQUIRED(tree), CROWDBLEND_REQUIRED(x), CROWDBLEND_REQUIRED(y)}, tree, index, error,
                   [&](const cb::Leaf& leaf) {
                     *x = leaf.velocity.x;
                     *y = leaf.velocity.y;
                     return CROWDBLEND_OK;
                   });
}

size_t crowdblend_tree_leaf_event_count(const crowdblend_tree* tree, size_t index) {
  return index < crowdblend_tree_leaf_count(tree) ? tree->inside.leaves()[index].events.size() : 0;
}

crowdblend_status crowdblend_tree_leaf_event(const crowdblend_tree* tree, size_t index, size_t event, const char** name,
                                             float* at, crowdblend_error* error) {
  return read_leaf({CROWDBLEND_REQUIRED(tree), CROWDBLEND_REQUIRED(name), CROWDBLEND_REQUIRED(at)}, tree, index, error,
                   [&](const cb::Leaf& leaf) -> crowdblend_status {
                     if (event >= leaf.events.size()) return Call(error).refuse("event is past the leaf's last event");
                     *name = leaf.events[event].name.c_str();
                     *at = leaf.events[event].at;
                     return CROWDBLEND_OK;
                   });
}

const char* crowdblend_tree_event_name(const crowdblend_tree* tree, uint32_t bit) {
  if (tree == nullptr || bit >= tree->inside.event_names().size()) return nullptr;
  return tree->inside.event_names()[bit].c_str();
}

const char* crowdblend_tree_state_name(const crowdblend_tree* tree, uint32_t state) {
  if (tree == nullptr || state >= tree->inside.state_count()) return nullptr;
  return tree->inside.state_names()[state].c_str();
}
