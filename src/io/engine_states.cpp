#include "src/io/engine_states.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/io/space_file/space_inputs.hpp"
#include "src/io/text/failure.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace {

/// "state", unless a space inside reads a parameter of that name.
std::string free_parameter(const std::vector<ClipDesc>& states) {
  for (std::size_t number = 1;; ++number) {
    std::string name = number == 1 ? "state" : fmt::format("state_{}", number);
    const auto reads = [&](const ClipDesc& state) { return state.space && reads_parameter(*state.space, name); };
    if (std::ranges::none_of(states, reads)) return name;
  }
}

}  // namespace

void check_state_count(std::size_t count) {
  if (count > max_clips)
    throw Failure(ErrorCode::limit_exceeded,
                  fmt::format("it has {} states, more than the limit of {}", count, max_clips));
}

BlendSpaceDesc states_space(std::vector<EngineState> states, Collector& collector) {
  check_state_count(states.size());
  BlendSpaceDesc space{.algorithm = Algorithm::states};
  std::vector<std::string> uneven;
  std::vector<std::string> unreached;
  for (EngineState& state : states) {
    ClipDesc& clip = state.clip;
    std::vector<float>& fades = state.fades;
    if (fades.empty()) {
      unreached.push_back(excerpt(clip.name));
    } else {
      // The upper median is a time that the animator chose, and of two it is the one that pops less.
      std::ranges::sort(fades);
      clip.fade = fades[fades.size() / 2];
      // Lengths that are fractions of different states seldom agree to the last bit.
      if (fades.back() - fades.front() > 1e-3f)
        uneven.push_back(fmt::format("{} ({:g} to {:g} s)", excerpt(clip.name), fades.front(), fades.back()));
    }
    if (state.is_empty) collector.mark_empty(space.clips.size());
    space.clips.push_back(std::move(clip));
  }
  space.parameters[0] = free_parameter(space.clips);
  if (!uneven.empty())
    collector.note("the fade is the median of transitions that differ in length for " + some_of(uneven));
  if (!unreached.empty() && states.size() > 1)
    collector.note(
        fmt::format("no transition leads to {}, so the fade is {:g} s", some_of(unreached), ClipDesc().fade));
  return space;
}

}  // namespace crowdblend::io
