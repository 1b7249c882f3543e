#include "src/io/unity/states.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <set>
#include <string>
#include <utility>

#include "crowdblend/blend_tree.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::unity {
namespace {

/// A state has a speed, an offset and a mirror of its own, which apply to all that it plays.
struct StateSettings {
  float speed = 1;
  Playing playing{};
};

/// A parameter multiplies the speed, but takes the place of the offset or the mirror. Each one gets a note.
StateSettings read_state_settings(const Object& state, TreeConverter& trees, Collector& collector) {
  const AssetFile& file = state.file();
  const Yaml& fields = state.fields();
  const auto is_driven = [&](const std::string& setting, std::string_view effect) {
    if (file.integer(fields["m_" + setting + "ParameterActive"], 0) == 0) return false;
    const std::string& parameter = fields["m_" + setting + "Parameter"].text;
    collector.note_about(fmt::format("the parameter {} {}, which is left to the host, in", excerpt(parameter), effect),
                         trim(fields["m_Name"].text));
    trees.note_default(parameter);
    return true;
  };
  is_driven("Speed", "multiplies the speed");
  is_driven("Time", "sets the time");
  return {file.number(fields["m_Speed"], 1),
          {is_driven("CycleOffset", "sets the cycle offset") ? 0 : file.number(fields["m_CycleOffset"], 0),
           !is_driven("Mirror", "sets the mirror") && file.integer(fields["m_Mirror"], 0) != 0}};
}

/// One cycle at its speed. For a space, the mean over its clips that move. 0 if nothing does.
float cycle_seconds(const ClipDesc& clip) {
  if (clip.speed == 0) return 0;
  if (!clip.space) return clip.duration / std::abs(clip.speed);
  float sum = 0;
  float moving = 0;
  for (const ClipDesc& child : clip.space->clips) {
    const float seconds = cycle_seconds(child);
    sum += seconds;
    if (seconds > 0) ++moving;
  }
  return moving == 0 ? 0 : sum / moving / std::abs(clip.speed);
}

}  // namespace

const Object* StateConverter::tree_of(const Object& state, const Layer& layer) {
  const auto [from, motion] = layer.motion_of(state);
  if (motion.id == 0) return nullptr;
  const Target target = project_.resolve(*from, motion);
  if (target.object == nullptr) {
    if (motion.guid.empty()) state.fail(fmt::format("its motion {} is not in the file", motion.id));
    if (names_a_tree(motion)) state.fail(why_unavailable("its tree", motion, target));
    return nullptr;
  }
  if (target.object->kind() != Class::tree) return nullptr;
  if (target.object->stripped()) target.object->fail("the tree is stripped: its content is in a prefab");
  return target.object;
}

BlendSpaceDesc StateConverter::convert_tree(const Object& state, const Object& tree, const Layer& layer) {
  const auto [speed, playing] = read_state_settings(state, trees_, collector_);
  BlendSpaceDesc space = trees_.convert(tree, playing);
  note_sync(layer);
  if (speed != 1 || playing.offset != 0 || playing.mirror) {
    collector_.note(fmt::format("the clips include the state's speed {}, offset {} and mirror {}", speed,
                                playing.offset, playing.mirror));
  }
  for (ClipDesc& clip : space.clips) clip.speed *= speed;
  return space;
}

BlendSpaceDesc StateConverter::convert_layer(const Layer& layer) {
  std::vector<TimedState> timed;
  std::set<const Object*> met;
  std::size_t count = 0;
  const std::vector<LayerMachine> machines = walk_layer(layer, project_, collector_, [&](LayerState state) {
    if (state.object != nullptr && !met.insert(state.object).second) return;
    if (state.path.empty()) state.path = "unnamed";
    if (++count <= max_clips) timed.push_back({std::move(state)});
  });
  if (count == 0) throw Failure(ErrorCode::invalid_space, "it is empty: the layer has no states");
  check_state_count(count);
  note_sync(layer);
  put_default_first(timed, *layer.root);
  name_states(timed, layer);

  std::vector<EngineState> states;
  for (TimedState& entry : timed) {
    states.push_back(convert_or_hold(entry.state, layer));
    const float own = cycle_seconds(states.back().clip);
    entry.is_blend = states.back().clip.space != nullptr;
    entry.seconds = own > 0 ? own : 1;  // As Unity times a state with no motion.
    if (!layer.synced) seconds_[entry.state.object] = entry.seconds;
    if (const auto known = seconds_.find(entry.state.object); known != seconds_.end()) entry.seconds = known->second;
  }
  std::vector<std::vector<float>> fades = read_fades(timed, machines, project_, collector_);
  for (std::size_t number = 0; number < states.size(); ++number) states[number].fades = std::move(fades[number]);
  return states_space(std::move(states), collector_);
}

void StateConverter::put_default_first(std::vector<TimedState>& states, const Object& root) {
  const auto start =
      as_result([&] { return project_.follow(root.file(), root.fields()["m_DefaultState"], Class::state); });
  const auto found = std::ranges::find_if(
      states, [&](const TimedState& entry) { return start && *start != nullptr && entry.state.object == *start; });
  if (found == states.end()) {
    collector_.note("the layer's default state is not among its states, so the first that it lists is number 0");
  } else {
    std::rotate(states.begin(), found, found + 1);
  }
}

/// A state that plays no tree is a leaf with the state's name, which must then stand for no other clip.
void StateConverter::name_states(std::vector<TimedState>& states, const Layer& layer) {
  DistinctNames names(DistinctNames::Style::brackets);
  std::map<std::string, Motion> leaves;
  for (TimedState& entry : states) {
    LayerState& state = entry.state;
    if (state.fault) continue;
    state.path = names.take(state.path);
    as_result([&] {  // A fault shows again, and is reported, when the state is converted.
      if (tree_of(*state.object, layer) == nullptr) leaves[state.path] = layer.motion_of(*state.object);
      return Done{};
    });
  }
  trees_.reserve_names(leaves);
}

/// A state that cannot be imported becomes a still pose, so that the others have the same numbers once it is mended.
EngineState StateConverter::convert_or_hold(const LayerState& state, const Layer& layer) {
  std::optional<ClipDesc> played;
  const auto convert = [&] {
    std::optional<ClipDesc> clip = convert_state(*state.object, layer);
    if (!clip) return;
    if (!clip->space && !clip->name.empty() && clip->name != state.path)
      collector_.note_about("single clips are named after their states. Unity plays", clip->name + " in " + state.path,
                            max_clips);
    clip->name = state.path;
    // Alone first, since one value out of range would lose the whole layer later.
    value_of(BlendTree::build(
        {.name = layer.name, .algorithm = Algorithm::states, .parameters = {"(state)"}, .clips = {*clip}}));
    played = std::move(clip);
  };
  const std::optional<std::string> fault = state.fault ? state.fault : collector_.fault_in(state.path, convert);
  if (played) return {*std::move(played)};
  if (fault) collector_.skip(join_names(layer.name, state.path), *fault);
  collector_.note_about(
      fault ? "a leaf of duration 0 keeps the number of the skipped" : "a leaf of duration 0 stands for no motion in",
      state.path);
  ClipDesc still{.name = state.path, .duration = 0};
  collector_.count_leaf(still, true);
  return {.clip = std::move(still), .is_empty = !fault};
}

/// Nothing if the state has no motion.
std::optional<ClipDesc> StateConverter::convert_state(const Object& state, const Layer& layer) {
  const Motion motion = layer.motion_of(state);
  if (motion.reference.id == 0) return std::nullopt;
  const Object* tree = tree_of(state, layer);
  const auto [speed, playing] = read_state_settings(state, trees_, collector_);
  ClipDesc clip = tree != nullptr ? ClipDesc{.space = std::make_shared<BlendSpaceDesc>(trees_.convert(*tree, playing))}
                                  : trees_.convert_clip(motion, playing);
  clip.speed = speed;
  return clip;
}

void StateConverter::note_sync(const Layer& layer) {
  if (layer.synced)
    collector_.note("the layer is synced, so Unity fits its clips to another's lengths; here they keep their own");
}

}  // namespace crowdblend::io::unity
