// The C functions that create a crowd from its settings.
#include <cmath>

#include "src/c/bridge.hpp"
#include "src/space/validate.hpp"

namespace cb = crowdblend;
using cb::c::Call;

namespace {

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

/// The reverse, for settings with the root's own movement and the default kernel.
crowdblend_crowd_desc c_desc_of(const cb::CrowdDesc& desc) {
  const cb::Conditioning& conditioning = desc.conditioning;
  const cb::Following following = conditioning.following.value_or(cb::Following());
  return {.movement_x = nullptr,
          .movement_y = nullptr,
          .following = conditioning.following ? 1 : 0,
          .turn_rate = following.turn_rate,
          .min_speed = following.min_speed,
          .unit_scale = conditioning.unit_scale,
          .dead_zone = conditioning.dead_zone.radius,
          .length = static_cast<int32_t>(conditioning.dead_zone.length),
          .input_smoothing_speed = conditioning.smoothing_speed,
          .smoothing_mode = static_cast<int32_t>(desc.smoothing.mode),
          .smoothing_value = desc.smoothing.value,
          .active_slots = static_cast<uint32_t>(desc.active_slots),
          .truncation = static_cast<int32_t>(desc.truncation),
          .kernel = 0,
          .capacity = desc.capacity};
}

// These return what is wrong with a setting, or nothing. Crowd::create() checks how the settings go together.

std::string set_switch(bool& field, float value) {
  if (value != 0 && value != 1) return "the value is " + cb::detail::to_text(value) + "; it must be 0 or 1";
  field = value == 1;
  return {};
}

std::string set_playing(std::size_t& field, float value) {
  if (!(value >= 0 && value <= cb::max_active_clips) || value != std::floor(value)) {
    return "playing is " + cb::detail::to_text(value) + "; it must be a whole number from 0 to 8";
  }
  field = static_cast<std::size_t>(value);
  return {};
}

std::string apply_setting(cb::CrowdDesc& desc, crowdblend_setting setting) {
  switch (setting.key) {
    case CROWDBLEND_SETTING_PLAYING:
      return set_playing(desc.playing, setting.value);
    case CROWDBLEND_SETTING_STRIDE_LOWEST:
      desc.stride.lowest = setting.value;
      return {};
    case CROWDBLEND_SETTING_STRIDE_HIGHEST:
      desc.stride.highest = setting.value;
      return {};
    case CROWDBLEND_SETTING_OWN_RATES:
      return set_switch(desc.own_rates, setting.value);
    case CROWDBLEND_SETTING_ROOT_MOTION:
      return set_switch(desc.outputs.root_motion, setting.value);
    case CROWDBLEND_SETTING_EVENTS:
      return set_switch(desc.outputs.events, setting.value);
    case CROWDBLEND_SETTING_TIMES:
      return set_switch(desc.outputs.times, setting.value);
    case CROWDBLEND_SETTING_FADE_RESTARTS:
      return set_switch(desc.fade_restarts, setting.value);
    default:
      return "the key is " + std::to_string(setting.key) + ", which is no CROWDBLEND_SETTING_ of this release";
  }
}

}  // namespace

crowdblend_crowd_desc crowdblend_default_crowd_desc(void) { return c_desc_of({}); }

crowdblend_status crowdblend_walking_settings(crowdblend_crowd_desc* desc, crowdblend_setting* settings, size_t room,
                                              size_t* count, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(desc), CROWDBLEND_REQUIRED(settings), CROWDBLEND_REQUIRED(count)},
                  [&]() -> crowdblend_status {
                    const cb::CrowdDesc walking = cb::walking_settings();
                    const crowdblend_setting keyed[] = {
                        {CROWDBLEND_SETTING_PLAYING, static_cast<float>(walking.playing)},
                        {CROWDBLEND_SETTING_STRIDE_LOWEST, walking.stride.lowest},
                        {CROWDBLEND_SETTING_STRIDE_HIGHEST, walking.stride.highest},
                        {CROWDBLEND_SETTING_FADE_RESTARTS, walking.fade_restarts ? 1.0f : 0.0f}};
                    if (room < std::size(keyed)) {
                      return call.refuse("room is " + std::to_string(room) + ", but there are " +
                                         std::to_string(std::size(keyed)) + " settings");
                    }
                    *desc = c_desc_of(walking);
                    std::ranges::copy(keyed, settings);
                    *count = std::size(keyed);
                    return CROWDBLEND_OK;
                  });
}

crowdblend_status crowdblend_crowd_create(const crowdblend_tree* tree, const crowdblend_crowd_desc* desc,
                                          crowdblend_crowd** crowd, crowdblend_error* error) {
  return crowdblend_crowd_create_with(tree, desc, nullptr, 0, crowd, error);
}

crowdblend_status crowdblend_crowd_create_with(const crowdblend_tree* tree, const crowdblend_crowd_desc* desc,
                                               const crowdblend_setting* settings, size_t count,
                                               crowdblend_crowd** crowd, crowdblend_error* error) {
  const Call call(error);
  return call.run({CROWDBLEND_REQUIRED(tree), CROWDBLEND_REQUIRED_ARRAY(settings, count), CROWDBLEND_REQUIRED(crowd)},
                  [&] {
                    const crowdblend_crowd_desc chosen = desc != nullptr ? *desc : crowdblend_default_crowd_desc();
                    const auto kernel = cb::c::kernel_at(chosen.kernel);
                    if (!kernel) return call.status(kernel);
                    cb::CrowdDesc whole = crowd_desc_of(chosen, *kernel);
                    for (std::size_t i = 0; i < count; ++i) {
                      const std::string fault = apply_setting(whole, settings[i]);
                      if (!fault.empty()) return call.refuse("settings[" + std::to_string(i) + "]: " + fault);
                    }
                    return call.hand_over(cb::Crowd::create(tree->inside, whole), crowd);
                  });
}
