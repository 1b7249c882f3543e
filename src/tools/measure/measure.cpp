#include "src/tools/measure/measure.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "crowdblend/blend_tree.hpp"
#include "src/io/text/failure.hpp"
#include "src/tools/measure/choice.hpp"
#include "src/tools/measure/layout.hpp"

namespace crowdblend::io {
namespace measuring {
namespace {

std::vector<Study> study_named(const Model& model, const Body& body, const std::vector<std::string>& names,
                               Measurement& result) {
  std::vector<Study> studies;
  for (const std::string& name : names) {
    const auto clip = static_cast<std::size_t>(&find_clip(model, name) - model.clips.data());
    if (std::ranges::any_of(studies, [&](const Study& other) { return other.measured.clip == clip; })) continue;
    Study study = study_clip(model, body, result.feet, clip);
    const auto idle = std::ranges::find(studies, false, &Study::moves);
    if (!study.moves() && idle != studies.end()) {
      throw Failure(ErrorCode::bad_data,
                    fmt::format("{}: neither {} nor {} covers any ground, and a space has one idle; leave one out",
                                model.source, excerpt(model.clips[idle->measured.clip].name), excerpt(name)));
    }
    if (const std::string_view fault = fault_of(study); !fault.empty())
      result.notes.push_back(fmt::format("{} {}", name, fault));
    studies.push_back(std::move(study));
  }
  return studies;
}

std::vector<Study> study_chosen(const Model& model, const Body& body, Measurement& result) {
  std::vector<Study> studies;
  studies.reserve(model.clips.size());
  for (std::size_t clip = 0; clip < model.clips.size(); ++clip)
    studies.push_back(study_clip(model, body, result.feet, clip));
  return choose_clips(model, std::move(studies), result.left_out);
}

/// Synced clips share one cycle, so they keep in step only if each holds as many strides.
void note_extra_strides(const Model& model, const std::vector<Study>& studies, std::vector<std::string>& notes) {
  const Study& least = *std::ranges::min_element(
      studies, {}, [](const Study& study) { return std::pair(study.strides() == 0, study.strides()); });
  for (const Study& study : studies) {
    if (study.strides() <= least.strides()) continue;
    notes.push_back(fmt::format("{} holds {} strides and {} holds {}, so they are out of step where they blend",
                                model.clips[study.measured.clip].name, study.strides(),
                                model.clips[least.measured.clip].name, least.strides()));
  }
}

}  // namespace
}  // namespace measuring

Measurement measure_model(const Model& model, const MeasureOptions& options) {
  using measuring::Study;
  if (model.clips.empty()) throw Failure(ErrorCode::not_found, model.source + ": there are no clips to measure");
  const measuring::Body body(model);
  if (body.stature <= 0) throw Failure(ErrorCode::bad_data, model.source + ": the model has no height");
  Measurement result;
  result.feet = find_feet(model, options.feet);
  std::vector<Study> studies = options.clips.empty() ? measuring::study_chosen(model, body, result)
                                                     : measuring::study_named(model, body, options.clips, result);
  if (std::ranges::none_of(studies, &Study::moves)) {
    throw Failure(ErrorCode::not_found,
                  fmt::format("{}: {}; name a gait with --clips, or the feet with --feet", model.source,
                              options.clips.empty() ? "no clip is an upright walk or run that loops"
                                                    : "none of those clips covers any ground"));
  }
  measuring::note_extra_strides(model, studies, result.notes);
  result.space = measuring::lay_out(model, studies, result.notes);
  value_of(BlendTree::build(result.space), model.source + ": its clips make no space: ");
  for (Study& study : studies) result.clips.push_back(std::move(study.measured));
  return result;
}

}  // namespace crowdblend::io
