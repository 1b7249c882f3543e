#include "src/tools/measure/measure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "crowdblend/blend_tree.hpp"
#include "src/io/gait/claim.hpp"
#include "src/io/model/names.hpp"
#include "src/tools/measure/layout.hpp"

namespace crowdblend::io {
namespace measuring {
namespace {

void take_named(const detail::LoadedModel& model, const std::vector<std::string>& names, Measurement& result) {
  const ModelData& data = model.data;
  for (const std::string& name : names) {
    const std::size_t clip = find_clip(data, name);
    if (std::ranges::count(result.clips, clip, &Study::clip) > 0) continue;
    const Study study = study_as_named(data, clip, model.feet);
    const auto idle = std::ranges::find(result.clips, false, &Study::moves);
    if (!study.moves() && idle != result.clips.end()) {
      throw Failure(ErrorCode::bad_data,
                    fmt::format("{}: neither {} nor {} covers any ground, and a space has one idle; leave one out",
                                data.source, excerpt(data.clips[idle->clip].name), excerpt(name)));
    }
    result.clips.push_back({study});
  }
  if (std::ranges::any_of(result.clips, &Study::moves)) return;
  throw NoGait(
      data.source + ": none of those clips covers any ground; name a gait with --clips, or the feet with --feet", {});
}

void take_chosen(const detail::LoadedModel& model, Measurement& result) {
  Choice choice = choose_clips(model.data, model.feet);
  if (choice.gaits.empty()) {
    if (choice.idle) choice.left_out.push_back({choice.idle->clip, "stands still"});
    throw NoGait(model.data.source +
                     ": no clip is a walk or a run; name one with --clips, add some with --clips-from, or name the "
                     "feet with --feet",
                 std::move(choice.left_out));
  }
  if (choice.idle) result.clips.push_back({*choice.idle});
  for (const Study& gait : choice.gaits) result.clips.push_back({gait});
  result.left_out = std::move(choice.left_out);
}

/// Slowest first, but a run comes after the walks that go its way, even if its feet are no faster.
void sort_by_pace(const ModelData& data, std::vector<MeasuredClip>& clips) {
  const auto role_of = [&](const Study& study) { return claim_of(data.clips[study.clip].name).role; };
  std::map<std::size_t, std::pair<double, ClipRole>> paces;
  for (const Study& study : clips) {
    auto& [speed, role] = paces[study.clip] = {study.speed(), role_of(study)};
    for (const Study& other : clips) {
      const bool is_run_of_walk =
          role != ClipRole::unknown && role > ClipRole::walk && role_of(other) == ClipRole::walk;
      if (is_run_of_walk && study.moves() && std::cos(study.heading() - other.heading()) > 0.9)
        speed = std::max(speed, other.speed());
    }
  }
  std::ranges::stable_sort(clips, {}, [&](const Study& study) { return paces[study.clip]; });
}

/// Synced clips share one cycle, so they keep in step only if each holds as many strides.
void note_doubts(const ModelData& data, double height, Measurement& result) {
  constexpr double lowest_upright = 0.75;
  const Study& least = *std::ranges::min_element(
      result.clips, {}, [](const Study& study) { return std::pair(study.strides() == 0, study.strides()); });
  for (const Study& study : result.clips) {
    const std::string& name = data.clips[study.clip].name;
    if (const std::string_view fault = fault_of(study); !fault.empty())
      result.notes.push_back(fmt::format("{} {}", name, fault));
    if (study.height < lowest_upright * height) result.notes.push_back(name + " is not upright");
    if (study.strides() > least.strides()) {
      result.notes.push_back(
          fmt::format("{} holds {} strides and {} holds {}, so they are out of step where they blend", name,
                      study.strides(), data.clips[least.clip].name, least.strides()));
    }
    if (const std::size_t events = study.strides() + study.footfalls[1].size(); events > max_clip_events) {
      result.notes.push_back(fmt::format("{} has {} footfalls, and only the first {} are events; cut it shorter", name,
                                         events, max_clip_events));
    }
  }
}

/// The space as the first state, and then a state for each one-shot.
BlendSpaceDesc with_one_shots(const ModelData& data, BlendSpaceDesc space, const std::vector<std::string>& names) {
  BlendSpaceDesc root{.name = "states", .algorithm = Algorithm::states, .parameters = {"state", ""}};
  root.clips.push_back({.name = space.name});
  root.clips[0].space = std::make_shared<const BlendSpaceDesc>(std::move(space));
  for (const std::string& name : names) {
    const ModelClip& clip = data.clips[find_clip(data, name)];
    const Point travel = ClipLoop(data, clip).travel();
    const Vec2 velocity{static_cast<float>(0 - travel.x), static_cast<float>(travel.z)};
    root.clips.push_back({.name = clip.name, .duration = clip.duration, .loop = Loop::once, .velocity = velocity});
  }
  return root;
}

}  // namespace
}  // namespace measuring

Measurement measure_model(const Model& model, const MeasureOptions& options) {
  const detail::LoadedModel& loaded = inside_of(model);
  const ModelData& data = loaded.data;
  if (data.clips.empty())
    throw Failure(ErrorCode::not_found,
                  data.source + ": there are no clips to measure; --clips-from adds those of another file");
  Measurement result;
  options.clips.empty() ? measuring::take_chosen(loaded, result) : measuring::take_named(loaded, options.clips, result);
  measuring::sort_by_pace(data, result.clips);
  measuring::note_doubts(data, loaded.stance.height, result);
  result.space = measuring::lay_out(data, result.clips, result.notes);
  if (!options.also.empty()) result.space = measuring::with_one_shots(data, std::move(result.space), options.also);
  for (const std::string& name : options.also)
    std::erase_if(result.left_out, [clip = find_clip(data, name)](const LeftOut& left) { return left.clip == clip; });
  value_of(BlendTree::build(result.space), data.source + ": its clips make no space: ");
  return result;
}

}  // namespace crowdblend::io
