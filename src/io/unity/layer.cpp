#include "src/io/unity/layer.hpp"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "src/io/text/text.hpp"

namespace crowdblend::io::unity {
namespace {

/// Since Unity 5 a list entry holds its reference under `key`. Before, the entry was the reference.
const Yaml& entry_reference(const Yaml& entry, std::string_view key) { return entry[key] ? entry[key] : entry; }

struct LayerWalk {
  const Layer& layer;
  Project& project;
  Collector& collector;
  const std::function<void(LayerState)>& visit;
  std::vector<LayerMachine> machines{};
  std::set<const Object*> met{};

  void walk_machine(const Object& machine, const Object* parent, const std::string& path) {
    const Collector::Level level = collector.enter_group(&machine, join_names(layer.name, path));
    const Yaml& fields = machine.fields();
    if (met.insert(&machine).second) machines.push_back({&machine, parent});
    for (const Yaml& entry : either(fields, "m_ChildStates", "m_States").items) {
      walk_child(machine, entry_reference(entry, "m_State"), Class::state, path);
    }
    for (const Yaml& entry : either(fields, "m_ChildStateMachines", "m_ChildStateMachine").items) {
      walk_child(machine, entry_reference(entry, "m_StateMachine"), Class::machine, path);
    }
  }

  void walk_child(const Object& machine, const Yaml& field, Class kind, const std::string& outer) {
    LayerState state{.machine = &machine, .path = outer};
    state.fault = collector.fault_in(outer, [&] {
      const Object* child = project.follow(machine.file(), field, kind);
      if (child == nullptr) return;
      if (kind == Class::state) state.object = child;
      state.path = join_names(outer, trim(child->fields()["m_Name"].text));
      if (kind == Class::machine) walk_machine(*child, &machine, state.path);
    });
    if (state.object != nullptr || state.fault) visit(std::move(state));
  }
};

}  // namespace

Motion Layer::motion_of(const Object& state) const {
  const AssetFile& file = state.file();
  if (motions) return motions->contains(&state) ? motions->at(&state) : Motion{&file};
  if (const Yaml& motion = state.fields()["m_Motion"]) return {&file, file.reference(motion)};
  const std::vector<Yaml>& sets = state.fields()["m_Motions"].items;
  const bool listed = motion_set >= 0 && motion_set < std::ssize(sets);
  return {&file, listed ? file.reference(sets[motion_set]) : Reference()};
}

Layer read_layer(const AssetFile& file, const Yaml& fields, const std::vector<Yaml>& layers, Project& project) {
  const std::int64_t source = file.integer(fields["m_SyncedLayerIndex"], -1);
  if (source >= std::ssize(layers)) file.fail(fields.line, fmt::format("there is no layer {} to sync with", source));
  Layer layer{.name = fields["m_Name"].text,
              .synced = source >= 0,
              .motion_set = file.integer(fields["m_StateMachineMotionSetIndex"], 0)};
  if (layer.synced && fields["m_Motions"]) {
    layer.motions.emplace();
    for (const Yaml& entry : fields["m_Motions"].items) {
      const Object* state = project.resolve(file, file.reference(entry["m_State"])).object;
      (*layer.motions)[state] = {&file, file.reference(entry["m_Motion"])};
    }
  }
  layer.root = project.follow(file, (layer.synced ? layers[source] : fields)["m_StateMachine"], Class::machine);
  return layer;
}

std::vector<LayerMachine> walk_layer(const Layer& layer, Project& project, Collector& collector,
                                     const std::function<void(LayerState)>& visit) {
  LayerWalk walk{layer, project, collector, visit};
  if (layer.root != nullptr) walk.walk_machine(*layer.root, nullptr, "");
  return std::move(walk.machines);
}

}  // namespace crowdblend::io::unity
