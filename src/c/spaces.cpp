// The C functions for descriptions, spaces and trees.
#include "src/c/bridge.hpp"

namespace cb = crowdblend;
using cb::c::Call;
using cb::c::text_of;

crowdblend_clip crowdblend_default_clip(const char* name, float x, float y) {
  const cb::ClipDesc clip;
  return {name, x, y, clip.duration, clip.speed, clip.offset, 0, nullptr, nullptr};
}

crowdblend_status crowdblend_desc_create(const char* name, int32_t algorithm, uint32_t flags, crowdblend_desc** desc,
                                         crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(desc)}, [&]() -> crowdblend_status {
    constexpr uint32_t known = CROWDBLEND_TIES_LATER | CROWDBLEND_NORMALIZE_AXES | CROWDBLEND_NORMALIZE;
    if ((flags & ~known) != 0) return call.refuse("flags has an unknown bit");
    *desc = new crowdblend_desc{{.name = text_of(name),
                                 .algorithm = static_cast<cb::Algorithm>(algorithm),
                                 .ties = (flags & CROWDBLEND_TIES_LATER) != 0 ? cb::Ties::later : cb::Ties::earlier,
                                 .normalize_axes = (flags & CROWDBLEND_NORMALIZE_AXES) != 0,
                                 .normalize = (flags & CROWDBLEND_NORMALIZE) != 0}};
    return CROWDBLEND_OK;
  });
}

void crowdblend_desc_destroy(crowdblend_desc* desc) { delete desc; }

crowdblend_status crowdblend_desc_set_parameters(crowdblend_desc* desc, const char* x, const char* y,
                                                 crowdblend_error* error) {
  return Call(error).run({CROWDBLEND_REQUIRED(desc)}, [&] {
    desc->inside.parameters = {text_of(x), text_of(y)};
    return CROWDBLEND_OK;
  });
}

crowdblend_status crowdblend_desc_set_axis(crowdblend_desc* desc, uint32_t axis, float min, float max, int32_t wrap,
                                           crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(desc)}, [&]() -> crowdblend_status {
    if (axis > 1) return call.refuse("axis must be 0 for x, or 1 for y");
    desc->inside.axes[axis] = cb::Axis{min, max, wrap != 0};
    return CROWDBLEND_OK;
  });
}

crowdblend_status crowdblend_desc_add_clip(crowdblend_desc* desc, crowdblend_clip clip, crowdblend_error* error) {
  return Call(error).run({CROWDBLEND_REQUIRED(desc)}, [&] {
    auto space = clip.space != nullptr ? std::make_shared<cb::BlendSpaceDesc>(clip.space->inside) : nullptr;
    desc->inside.clips.push_back({text_of(clip.name),
                                  {clip.x, clip.y},
                                  clip.duration,
                                  clip.speed,
                                  clip.offset,
                                  clip.mirror != 0,
                                  text_of(clip.parameter),
                                  std::move(space)});
    return CROWDBLEND_OK;
  });
}

crowdblend_status crowdblend_desc_add_triangle(crowdblend_desc* desc, uint32_t a, uint32_t b, uint32_t c,
                                               crowdblend_error* error) {
  return Call(error).run({CROWDBLEND_REQUIRED(desc)}, [&] {
    desc->inside.triangles.push_back({a, b, c});
    return CROWDBLEND_OK;
  });
}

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
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(tree), CROWDBLEND_REQUIRED(leaf)}, [&]() -> crowdblend_status {
    if (index >= tree->inside.leaves().size()) return call.refuse("index is past the last leaf");
    const cb::Leaf& found = tree->inside.leaves()[index];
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
