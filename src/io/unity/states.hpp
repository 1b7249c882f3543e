// What a state plays, and a whole layer as one `states` space.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "src/io/engine_states.hpp"
#include "src/io/unity/transitions.hpp"
#include "src/io/unity/trees.hpp"

namespace crowdblend::io::unity {

class StateConverter {
 public:
  StateConverter(Project& project, TreeConverter& trees, Collector& collector)
      : project_(project), trees_(trees), collector_(collector) {}

  /// Null if the state plays a single clip or nothing. Throws Failure if its tree cannot be had.
  const Object* tree_of(const Object& state, const Layer& layer);

  // These two are for use in Collector::add_tree(), and throw Failure.
  BlendSpaceDesc convert_tree(const Object& state, const Object& tree, const Layer& layer);
  BlendSpaceDesc convert_layer(const Layer& layer);

 private:
  void put_default_first(std::vector<TimedState>& states, const Object& root);
  void name_states(std::vector<TimedState>& states, const Layer& layer);
  EngineState convert_or_hold(const LayerState& state, const Layer& layer);
  std::optional<ClipDesc> convert_state(const Object& state, const Layer& layer);
  void note_sync(const Layer& layer);

  Project& project_;
  TreeConverter& trees_;
  Collector& collector_;
  /// Each state's length in the layer that owns it, which is also its length in a layer that is synced to that.
  std::map<const Object*, float> seconds_;
};

}  // namespace crowdblend::io::unity
