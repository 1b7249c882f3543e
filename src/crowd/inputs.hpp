// The first stages of a crowd's frame: from the parameters that were set to those that are weighed.
#pragma once

#include "src/crowd/state.hpp"

namespace crowdblend::detail {

/// As a ParameterSource it gives a run's parameters as far as they have been conditioned.
class RunInputs final : public ParameterSource {
 public:
  explicit RunInputs(const RunPlanes& run) : run_(run), parameters_(run[run.fields.parameters]) {}

  /// Returns the number of characters with an invalid parameter or rate.
  std::size_t condition(const Turn& turn, float dt);

  Strided<const float> values(std::size_t parameter) const override;
  Strided<const float> states(std::size_t parameter) const override;

  /// The movement before the dead zone, for stride matching. One of a single parameter is straight ahead, with no x.
  PlanePair<const float> local_movement(std::size_t from) const {
    return {local_.x != nullptr ? local_.x + from : nullptr, local_.y + from};
  }

 private:
  void condition_movement(const Turn& turn);
  void smooth_parameters(float dt, bool any_invalid);
  const float* without_invalid_pairs(std::size_t parameter) const;

  const RunPlanes& run_;
  Planes<const float> parameters_;
  PlanePair<const float> local_{};
  /// If not null, these stand in for the two parameters of the movement.
  std::array<const float*, 2> movement_{};
};

}  // namespace crowdblend::detail
