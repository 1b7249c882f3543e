// Checks the settings of each stage, and turns them and a time step into what its kernel takes.
#pragma once

#include "crowdblend/conditioning.hpp"
#include "crowdblend/playback.hpp"
#include "kernels/stages.hpp"

namespace crowdblend::detail {

CallResult<> check_dt(float dt) noexcept;
CallResult<> check_phase(float phase) noexcept;
CallResult<> check_scale(float scale) noexcept;
CallResult<> check(const Following& following) noexcept;
CallResult<> check(const DeadZone& dead_zone) noexcept;
CallResult<> check(const Smoothing& smoothing) noexcept;
CallResult<> check_input_speed(float speed) noexcept;

// These take checked settings, and expect a FloatMode.

Turn turn_for(const Following& following, float dt) noexcept;
BlendStep blend_step(const Smoothing& smoothing, float dt, WeightSum sum) noexcept;

}  // namespace crowdblend::detail
