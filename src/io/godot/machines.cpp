#include "src/io/godot/machines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "crowdblend/blend_tree.hpp"
#include "src/io/engine_states.hpp"
#include "src/io/godot/spaces.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::godot {
namespace {

/// The indices of the states that a transition into a state or a nested machine may arrive in. The likeliest is first.
using Entries = std::vector<std::size_t>;

/// Whether Godot takes a transition as the scene was saved, from the likeliest to the least likely.
enum class Advance { at_once, if_expression_holds, once_condition_is_set, when_asked };

struct Transition {
  std::string from;
  std::string to;
  const Section* settings = nullptr;
  Advance advance = Advance::when_asked;
  /// The lowest wins.
  float priority = 1;
};

struct State {
  /// Its clip is named from the outermost machine, as in "Air/Fall".
  EngineState engine;
  /// The name of the animation, if it plays just one.
  std::string animation{};
  /// The seconds of the transitions from Start.
  std::vector<float> start_fades{};
};

/// Throws what BlendTree::build() would find wrong with the whole machine because of this state.
void check_state(const ClipDesc& state) {
  value_of(BlendTree::build({.algorithm = Algorithm::nearest, .clips = {state}}));
}

class MachineConverter {
 public:
  explicit MachineConverter(const Graph& graph) : graph_(graph), collector_(graph.collector()) {}

  BlendSpaceDesc convert(const Place& machine, std::set<std::string>& included) {
    const Entries entries = read_machine(machine, "");
    const auto start = states_.begin() + static_cast<std::ptrdiff_t>(entries.front());
    std::rotate(states_.begin(), start, start + 1);
    note_animations();
    note_inputs();
    std::vector<EngineState> states;
    for (State& state : states_) {
      // The way in from Start is taken once, so it sets the fade only of a state that has no other.
      if (state.engine.fades.empty()) state.engine.fades = std::move(state.start_fades);
      states.push_back(std::move(state.engine));
    }
    BlendSpaceDesc space = states_space(std::move(states), collector_);
    included.insert(included_.begin(), included_.end());
    return space;
  }

 private:
  /// Adds the machine's states, with `name` before theirs. There is at least one entry.
  Entries read_machine(const Place& machine, const std::string& name) {
    const Collector::Level level = collector_.enter_space(machine.node, name);
    const std::vector<Transition> transitions = read_transitions(machine);
    const std::size_t first = states_.size();
    for (const Child& child : graph_.children(machine)) add_state(child, join_names(name, child.name));
    if (states_.size() == first) throw Failure(ErrorCode::invalid_space, "it is empty: it has no states");
    included_.push_back(machine.path);

    Entries entries;
    std::set<std::size_t> entered;
    if (machine.node->file->is_godot_3()) entries = entries_of(name, machine.node->string("start_node", ""));
    for (const Transition& transition : transitions) {
      const bool starts = transition.from == "Start" && !machine.node->file->is_godot_3();
      if (starts && transition.advance == Advance::if_expression_holds)
        collector_.note_about("expressions are not run, so Godot may or may not start in",
                              join_names(name, transition.to));
      for (const std::size_t state : entries_of(name, transition.to)) {
        add_fade(*transition.settings, state, starts, machine.pace.scale);
        if (starts && entered.insert(state).second) entries.push_back(state);
      }
    }
    if (!entries.empty()) return entries;
    collector_.note(fmt::format("{} has no start state, so its first state stands in",
                                name.empty() ? "the machine" : excerpt(name)));
    return {first};
  }

  /// Those that are not disabled. The ones from Start are in the order in which Godot would take them.
  std::vector<Transition> read_transitions(const Place& machine) const {
    std::vector<Transition> transitions;
    const Value* list = machine.node->find("transitions");
    if (list == nullptr) return transitions;
    collector_.step(list->text);
    const std::vector<Value> items = list->items();
    if (items.size() % 3 != 0) list->fail("transitions must be triples of two states and a resource");
    for (std::size_t i = 0; i < items.size(); i += 3) {
      const std::optional<Link> link = items[i + 2].link();
      if (!link) continue;
      const Section& settings = graph_.project().resolve(items[i + 2], *link);
      if (settings.tag == "ext_resource") {
        collector_.note("a transition is left out: it is in " + graph_.project().fault_of(settings));
      } else if (!settings.boolean("disabled", false) && settings.number("advance_mode", 1) != 0) {
        transitions.push_back({items[i].string(), items[i + 1].string(), &settings, advance_of(settings, machine),
                               settings.number("priority", 1)});
      }
    }
    std::ranges::reverse(transitions);  // Of equals, Godot takes the last.
    std::ranges::stable_sort(transitions, {},
                             [](const Transition& way) { return std::pair(way.advance, way.priority); });
    return transitions;
  }

  Advance advance_of(const Section& transition, const Place& machine) const {
    if (transition.number("advance_mode", 1) != 2) return Advance::when_asked;
    const std::string condition = transition.string("advance_condition", "");
    if (!condition.empty() && graph_.parameter(machine.path, "conditions/" + condition, 0) == 0)
      return Advance::once_condition_is_set;
    const std::string expression(trim(transition.string("advance_expression", "")));
    return expression.empty() || expression == "true" ? Advance::at_once : Advance::if_expression_holds;
  }

  /// None for End. Early versions of Godot 4 let a transition name a state of a nested machine, or its Start.
  Entries entries_of(const std::string& machine, std::string_view state) const {
    if (state.ends_with("/Start")) state.remove_suffix(6);
    const auto found = entries_.find(join_names(machine, state));
    return found == entries_.end() || state.empty() ? Entries() : found->second;
  }

  /// A machine's fades run in its own time, so a TimeScale above it shortens them.
  void add_fade(const Section& transition, std::size_t state, bool is_from_start, float time_scale) {
    collector_.step();
    const float fade = transition.number("xfade_time", 0);
    if (!(fade >= 0)) transition.find("xfade_time")->fail("xfade_time must be 0 or more");
    State& target = states_[state];
    (is_from_start ? target.start_fades : target.engine.fades)
        .push_back(std::abs(time_scale) > 0 ? fade / std::abs(time_scale) : fade);
    const float mode = transition.number("switch_mode", 0);
    if (mode == 1) collector_.note("some transitions carry the time over; here loops keep their phase");
    if (mode == 2) collector_.note("some transitions wait for the end of a state; here that is the host's job");
    if (transition.find("xfade_curve") != nullptr) collector_.note("some fades follow a curve; here all are linear");
    if (!transition.boolean("reset", true))
      collector_.note("some transitions resume a state; here its one-shots start again");
  }

  void add_state(const Child& child, const std::string& name) {
    const std::size_t before = states_.size();
    const std::size_t included_before = included_.size();
    const auto entries = as_result([&] { return read_state(child, name); });
    if (entries) {
      entries_[name] = *entries;
    } else {
      // The state keeps its number, and whatever a nested machine had added goes.
      states_.erase(states_.begin() + static_cast<std::ptrdiff_t>(before), states_.end());
      included_.resize(included_before);
      const std::string inside = name + '/';
      for (auto entry = entries_.lower_bound(inside); entry != entries_.end() && entry->first.starts_with(inside);)
        entry = entries_.erase(entry);
      collector_.note(fmt::format("the state {} is a still pose: {}", excerpt(name), entries.error().message));
      states_.push_back({{{.name = name, .duration = 0}}});
      collector_.count_leaf(states_.back().engine.clip, true);
      entries_[name] = {before};
    }
  }

  Entries read_state(const Child& child, const std::string& name) {
    const std::optional<Place> place = graph_.enter(child);
    if (!place || place->node->type == "AnimationNodeStartState" || place->node->type == "AnimationNodeEndState")
      return {};
    const Core core = graph_.core_of(*place);
    if (!core.is_whole)
      collector_.note_about("of the states that are blend trees, only these nodes play:", core.place.path, max_clips);
    if (is_machine(*core.place.node)) return read_machine(core.place, name);
    SpaceConverter converter(graph_);
    ClipDesc clip{.name = name};
    if (is_space(*core.place.node)) {
      BlendSpaceDesc space = converter.convert(core.place);
      space.name = name;
      clip.space = std::make_shared<BlendSpaceDesc>(std::move(space));
      included_.push_back(core.place.path);
    } else {
      clip = converter.read_leaf(core.place, "the state " + excerpt(name), name);
    }
    std::string animation = std::exchange(clip.name, name);
    check_state(clip);
    states_.push_back({{.clip = std::move(clip), .is_empty = core.plays_nothing()}, std::move(animation)});
    return {states_.size() - 1};
  }

  void note_animations() const {
    std::vector<std::string> renamed;
    for (const State& state : states_) {
      const std::string& name = state.engine.clip.name;
      if (!state.animation.empty() && state.animation != name)
        renamed.push_back(excerpt(name) + " plays " + excerpt(state.animation));
    }
    if (!renamed.empty()) collector_.note("the state " + some_of(renamed, max_clips));
  }

  /// Only one state is weighed at a time, so spaces whose axes have the same labels can share their parameters. Then a
  /// crowd's movement drives them all.
  void note_inputs() const {
    const ClipDesc* first = nullptr;
    for (const State& state : states_) {
      const ClipDesc& clip = state.engine.clip;
      if (!clip.space) continue;
      if (first == nullptr) {
        first = &clip;
      } else if (clip.space->parameters == first->space->parameters) {
        collector_.note("spaces whose axes have the same labels share their parameters; in Godot each has its own");
      } else {
        collector_.note(
            fmt::format("unless you name others, a crowd's movement is the parameters of {}, and some "
                        "states read different ones",
                        excerpt(first->name)));
      }
    }
  }

  const Graph& graph_;
  Collector& collector_;
  /// In the order of the file.
  std::vector<State> states_;
  /// By the name of a state or nested machine, from the outermost machine.
  std::map<std::string, Entries> entries_;
  std::vector<std::string> included_;
};

}  // namespace

BlendSpaceDesc convert_machine(const Graph& graph, const Place& machine, std::set<std::string>& included) {
  return MachineConverter(graph).convert(machine, included);
}

}  // namespace crowdblend::io::godot
