// From a model's clips to a blend space: how fast each covers ground, and when its feet come down.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "crowdblend/description.hpp"
#include "src/io/baking/loaded_model.hpp"
#include "src/io/gait/choice.hpp"
#include "src/io/text/failure.hpp"

namespace crowdblend::io {

struct MeasuredClip : Study {
  /// The least and greatest speed at which the space plays it alone.
  std::array<float, 2> range{};
};

struct MeasureOptions {
  /// The clips to use. Empty chooses an idle and the gaits.
  std::vector<std::string> clips{};
  /// One-shots, each of which becomes a state beside the space.
  std::vector<std::string> also{};
};

struct Measurement {
  /// Slowest first.
  std::vector<MeasuredClip> clips;
  /// Empty if the clips were named.
  std::vector<LeftOut> left_out;
  /// What the user should know about the space, a sentence each.
  std::vector<std::string> notes;
  /// Its leaves are named as the model's clips, and may repeat one. Its parameters `right` and `ahead` are the
  /// velocity, in the model's units a second.
  BlendSpaceDesc space;
};

/// A Failure for a model in which nothing walks.
class NoGait : public Failure {
 public:
  NoGait(const std::string& message, std::vector<LeftOut> clips)
      : Failure(ErrorCode::not_found, message), left_out(std::move(clips)) {}

  /// Every clip that was considered.
  std::vector<LeftOut> left_out;
};

/// Throws a Failure.
Measurement measure_model(const Model& model, const MeasureOptions& options = {});

}  // namespace crowdblend::io
