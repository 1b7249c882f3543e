// The C functions for crowds and their snapshots.
#include "src/c/bridge.hpp"

namespace cb = crowdblend;
using cb::c::Call;
using cb::c::view_of;

namespace {

crowdblend_character packed(cb::Character character) {
  return std::uint64_t{character.generation} << 32 | character.slot;
}

cb::Character unpacked(crowdblend_character character) {
  return {static_cast<std::uint32_t>(character), static_cast<std::uint32_t>(character >> 32)};
}

std::vector<cb::Character> unpacked(const crowdblend_character* characters, std::size_t count) {
  std::vector<cb::Character> all(count);
  for (std::size_t i = 0; i < count; ++i) all[i] = unpacked(characters[i]);
  return all;
}

std::span<const std::byte> bytes_at(const void* data, std::size_t size) {
  return {static_cast<const std::byte*>(data), size};
}

template <class T>
crowdblend_const_matrix c_matrix(const cb::Matrix<const T>& view) {
  return {view.data(), view.size(), view.stride(), view.columns(), view.column_stride()};
}

crowdblend_floats c_floats(std::span<const float> values) { return {values.data(), values.size(), sizeof(float)}; }

cb::CrowdDesc crowd_desc_of(const crowdblend_crowd_desc& desc, cb::Kernel kernel) {
  const cb::Following following{desc.turn_rate, desc.min_speed};
  return {.conditioning = {.movement = {cb::c::text_of(desc.movement_x), cb::c::text_of(desc.movement_y)},
                           .following = desc.following != 0 ? std::optional(following) : std::nullopt,
                           .unit_scale = desc.unit_scale,
                           .dead_zone = {desc.dead_zone, static_cast<cb::InputLength>(desc.length)},
                           .smoothing_speed = desc.input_smoothing_speed},
          .smoothing = {static_cast<cb::SmoothingMode>(desc.smoothing_mode), desc.smoothing_value},
          .active_slots = desc.active_slots,
          .truncation = static_cast<cb::Truncation>(desc.truncation),
          .capacity = desc.capacity,
          .kernel = kernel};
}

}  // namespace

crowdblend_crowd_desc crowdblend_default_crowd_desc(void) {
  const cb::CrowdDesc defaults;
  crowdblend_crowd_desc desc{};
  desc.turn_rate = cb::Following().turn_rate;
  desc.min_speed = cb::Following().min_speed;
  desc.unit_scale = defaults.conditioning.unit_scale;
  desc.smoothing_value = defaults.smoothing.value;
  desc.active_slots = static_cast<uint32_t>(defaults.active_slots);
  return desc;
}

crowdblend_status crowdblend_crowd_create(const crowdblend_tree* tree, const crowdblend_crowd_desc* desc,
                                          crowdblend_crowd** crowd, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(tree), CROWDBLEND_REQUIRED(crowd)}, [&] {
    const crowdblend_crowd_desc chosen = desc != nullptr ? *desc : crowdblend_default_crowd_desc();
    const auto kernel = cb::c::kernel_at(chosen.kernel);
    return kernel ? call.hand_over(cb::Crowd::create(tree->inside, crowd_desc_of(chosen, *kernel)), crowd)
                  : call.status(kernel);
  });
}

void crowdblend_crowd_destroy(crowdblend_crowd* crowd) { delete crowd; }

size_t crowdblend_crowd_size(const crowdblend_crowd* crowd) { return crowd != nullptr ? crowd->inside.size() : 0; }

crowdblend_status crowdblend_crowd_reserve(crowdblend_crowd* crowd, size_t capacity, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)}, [&] { return call.status(crowd->inside.reserve(capacity)); });
}

crowdblend_status crowdblend_crowd_add(crowdblend_crowd* crowd, float phase, crowdblend_character* character,
                                       crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED(character)}, [&] {
    const auto added = crowd->inside.add(phase);
    if (added) *character = packed(*added);
    return call.status(added);
  });
}

crowdblend_status crowdblend_crowd_remove(crowdblend_crowd* crowd, crowdblend_character character,
                                          crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)}, [&] { return call.status(crowd->inside.remove(unpacked(character))); });
}

crowdblend_status crowdblend_crowd_index_of(const crowdblend_crowd* crowd, crowdblend_character character,
                                            size_t* index, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED(index)}, [&] {
    const auto found = crowd->inside.index_of(unpacked(character));
    if (found) *index = *found;
    return call.status(found);
  });
}

crowdblend_status crowdblend_crowd_character_at(const crowdblend_crowd* crowd, size_t index,
                                                crowdblend_character* character, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED(character)}, [&] {
    const auto found = crowd->inside.character_at(index);
    if (found) *character = packed(*found);
    return call.status(found);
  });
}

crowdblend_status crowdblend_crowd_set(crowdblend_crowd* crowd, crowdblend_character character, uint32_t parameter,
                                       float value, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)},
                  [&] { return call.status(crowd->inside.set(unpacked(character), {parameter}, value)); });
}

crowdblend_status crowdblend_crowd_set_floats(crowdblend_crowd* crowd, uint32_t parameter, crowdblend_floats values,
                                              size_t first, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)},
                  [&] { return call.status(crowd->inside.set(cb::Parameter{parameter}, view_of(values), first)); });
}

crowdblend_status crowdblend_crowd_set_doubles(crowdblend_crowd* crowd, uint32_t parameter, crowdblend_doubles values,
                                               size_t first, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)},
                  [&] { return call.status(crowd->inside.set(cb::Parameter{parameter}, view_of(values), first)); });
}

crowdblend_status crowdblend_crowd_set_motion(crowdblend_crowd* crowd, crowdblend_floats velocity_x,
                                              crowdblend_floats velocity_y, crowdblend_floats facing_x,
                                              crowdblend_floats facing_y, size_t first, size_t* invalid_inputs,
                                              crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)}, [&] {
    const cb::Vectors<const float> velocity{view_of(velocity_x), view_of(velocity_y)};
    const cb::Vectors<const float> facing{view_of(facing_x), view_of(facing_y)};
    return call.report(crowd->inside.set_motion(velocity, facing, first), invalid_inputs);
  });
}

crowdblend_status crowdblend_crowd_update(crowdblend_crowd* crowd, float dt, size_t* invalid_inputs,
                                          crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)}, [&] { return call.report(crowd->inside.update(dt), invalid_inputs); });
}

crowdblend_status crowdblend_crowd_update_parallel(crowdblend_crowd* crowd, float dt, size_t* invalid_inputs,
                                                   crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)},
                  [&] { return call.report(crowd->inside.update_parallel(dt), invalid_inputs); });
}

crowdblend_frame crowdblend_crowd_frame(const crowdblend_crowd* crowd) {
  if (crowd == nullptr) return {};
  const cb::CrowdFrame frame = crowd->inside.frame();
  return {c_matrix(frame.weights),      c_floats(frame.phases),         c_floats(frame.durations),
          c_matrix(frame.active_clips), c_matrix(frame.active_weights), c_matrix(frame.active_times)};
}

crowdblend_status crowdblend_crowd_save(const crowdblend_crowd* crowd, crowdblend_snapshot** snapshot,
                                        crowdblend_error* error) {
  return Call(error).run({CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED(snapshot)}, [&] {
    *snapshot = new crowdblend_snapshot{crowd->inside.save()};
    return CROWDBLEND_OK;
  });
}

crowdblend_status crowdblend_crowd_save_characters(const crowdblend_crowd* crowd,
                                                   const crowdblend_character* characters, size_t count,
                                                   crowdblend_snapshot** snapshot, crowdblend_error* error) {
  const Call call(error);
  return call.run(
      {CROWDBLEND_REQUIRED(crowd), {"characters", characters != nullptr || count == 0}, CROWDBLEND_REQUIRED(snapshot)},
      [&] { return call.hand_over(crowd->inside.save(unpacked(characters, count)), snapshot); });
}

const void* crowdblend_snapshot_data(const crowdblend_snapshot* snapshot) {
  return snapshot != nullptr ? snapshot->inside.data() : nullptr;
}

size_t crowdblend_snapshot_size(const crowdblend_snapshot* snapshot) {
  return snapshot != nullptr ? snapshot->inside.size() : 0;
}

void crowdblend_snapshot_destroy(crowdblend_snapshot* snapshot) { delete snapshot; }

crowdblend_status crowdblend_crowd_restore(crowdblend_crowd* crowd, const void* data, size_t size,
                                           crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED(data)},
                  [&] { return call.status(crowd->inside.restore(bytes_at(data, size))); });
}

crowdblend_status crowdblend_crowd_restore_characters(crowdblend_crowd* crowd, const void* data, size_t size,
                                                      const crowdblend_character* characters, size_t count,
                                                      crowdblend_error* error) {
  const Call call(error);
  return call.run(
      {CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED(data), {"characters", characters != nullptr || count == 0}},
      [&] { return call.status(crowd->inside.restore(bytes_at(data, size), unpacked(characters, count))); });
}

crowdblend_status crowdblend_crowd_insert(crowdblend_crowd* crowd, const void* data, size_t size,
                                          crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED(data)},
                  [&] { return call.status(crowd->inside.insert(bytes_at(data, size))); });
}
