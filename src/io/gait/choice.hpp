// Chooses a standing idle and the gaits from all of a model's clips: by their names first, and then by what they do.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "src/io/gait/study.hpp"

namespace crowdblend::io {

struct LeftOut {
  /// An index into the model's clips.
  std::size_t clip = 0;
  /// A few words, shared by clips that were left out for one reason.
  std::string reason;
};

struct Choice {
  std::optional<Study> idle;
  /// The first is the one that is surest to go ahead: the plain walk, or else the plain run, or else the fastest.
  std::vector<Study> gaits;
  /// Every other clip, in the model's order.
  std::vector<LeftOut> left_out;
};

/// `feet` is as for study_clip(). Throws a Failure if the model has too many clips and joints.
Choice choose_clips(const ModelData& model, std::span<const std::size_t> feet = {});

/// As study_clip(), but a clip that is named as an idle stays where it is unless it clearly strides along.
Study study_as_named(const ModelData& model, std::size_t clip, std::span<const std::size_t> feet);

/// Why a clip is not a loop that stands still or steps evenly, in a few words. Empty if it is one.
std::string_view fault_of(const Study& study);

}  // namespace crowdblend::io
