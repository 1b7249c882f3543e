// The C functions that change a crowd, and its snapshots.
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
crowdblend_status set_world_motion(crowdblend_crowd* crowd, const cb::Vectors<const T>& velocity,
                                   const cb::Vectors<const T>& facing, size_t first, size_t* invalid_inputs,
                                   crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)},
                  [&] { return call.report(crowd->inside.set_motion(velocity, facing, first), invalid_inputs); });
}

}  // namespace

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
  return set_world_motion<float>(crowd, {view_of(velocity_x), view_of(velocity_y)},
                                 {view_of(facing_x), view_of(facing_y)}, first, invalid_inputs, error);
}

crowdblend_status crowdblend_crowd_set_motion_doubles(crowdblend_crowd* crowd, crowdblend_doubles velocity_x,
                                                      crowdblend_doubles velocity_y, crowdblend_doubles facing_x,
                                                      crowdblend_doubles facing_y, size_t first, size_t* invalid_inputs,
                                                      crowdblend_error* error) {
  return set_world_motion<double>(crowd, {view_of(velocity_x), view_of(velocity_y)},
                                  {view_of(facing_x), view_of(facing_y)}, first, invalid_inputs, error);
}

crowdblend_status crowdblend_crowd_set_facing(crowdblend_crowd* crowd, crowdblend_character character, float x, float y,
                                              crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)}, [&] {
    return call.status(crowd->inside.set_facing(unpacked(character), {x, y}));
  });
}

crowdblend_status crowdblend_crowd_set_facings(crowdblend_crowd* crowd, const crowdblend_floats* x,
                                               const crowdblend_floats* y, size_t first, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED(x), CROWDBLEND_REQUIRED(y)}, [&] {
    return call.status(crowd->inside.set_facing({view_of(*x), view_of(*y)}, first));
  });
}

crowdblend_status crowdblend_crowd_set_rate(crowdblend_crowd* crowd, crowdblend_character character, float rate,
                                            crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)},
                  [&] { return call.status(crowd->inside.set_rate(unpacked(character), rate)); });
}

crowdblend_status crowdblend_crowd_set_rates(crowdblend_crowd* crowd, crowdblend_floats rates, size_t first,
                                             crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)},
                  [&] { return call.status(crowd->inside.set_rate(view_of(rates), first)); });
}

crowdblend_status crowdblend_crowd_set_phase(crowdblend_crowd* crowd, crowdblend_character character, float phase,
                                             crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)},
                  [&] { return call.status(crowd->inside.set_phase(unpacked(character), phase)); });
}

crowdblend_status crowdblend_crowd_set_phases(crowdblend_crowd* crowd, crowdblend_floats phases, size_t first,
                                              crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)},
                  [&] { return call.status(crowd->inside.set_phase(view_of(phases), first)); });
}

crowdblend_status crowdblend_crowd_restart(crowdblend_crowd* crowd, crowdblend_character character,
                                           crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)},
                  [&] { return call.status(crowd->inside.restart(unpacked(character))); });
}

crowdblend_status crowdblend_crowd_set_progress(crowdblend_crowd* crowd, crowdblend_character character, float progress,
                                                crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd)},
                  [&] { return call.status(crowd->inside.set_progress(unpacked(character), progress)); });
}

crowdblend_status crowdblend_crowd_set_progresses(crowdblend_crowd* crowd, const crowdblend_floats* progresses,
                                                  size_t first, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED(progresses)},
                  [&] { return call.status(crowd->inside.set_progress(view_of(*progresses), first)); });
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

crowdblend_status crowdblend_crowd_update_on_pool(crowdblend_crowd* crowd, float dt, const crowdblend_pool* pool,
                                                  size_t* invalid_inputs, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED(pool)}, [&] {
    return call.report(crowd->inside.update_parallel(dt, cb::c::pool_of(*pool)), invalid_inputs);
  });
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
      {CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED_ARRAY(characters, count), CROWDBLEND_REQUIRED(snapshot)},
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
      {CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED(data), CROWDBLEND_REQUIRED_ARRAY(characters, count)},
      [&] { return call.status(crowd->inside.restore(bytes_at(data, size), unpacked(characters, count))); });
}

crowdblend_status crowdblend_crowd_insert(crowdblend_crowd* crowd, const void* data, size_t size,
                                          crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(crowd), CROWDBLEND_REQUIRED(data)},
                  [&] { return call.status(crowd->inside.insert(bytes_at(data, size))); });
}
