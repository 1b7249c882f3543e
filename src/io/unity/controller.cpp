// Finds the trees that a Unity file plays: from a controller or an override of one, through its layers, to the states.
#include <fmt/format.h>

#include <algorithm>

#include "src/io/engines.hpp"
#include "src/io/text/text.hpp"
#include "src/io/unity/masks.hpp"
#include "src/io/unity/states.hpp"

namespace crowdblend::io {
namespace unity {
namespace {

class FileWalk {
 public:
  FileWalk(const AssetFile& file, const std::filesystem::path& path, Grouping grouping)
      : file_(&file),
        grouping_(grouping),
        project_(path, grouping),
        overrides_(project_),
        collector_(file.name()),
        trees_(project_, overrides_, collector_),
        states_(project_, trees_, collector_) {}

  Imported run() {
    const std::vector<const Object*> controllers = find_controllers();
    for (const Object* controller : controllers) walk_controller(*controller);
    if (controllers.empty()) {
      add_loose_trees();
    } else if (grouping_ == Grouping::trees) {
      add_detached_states();
    }
    const auto unused =
        std::ranges::count_if(file_->all(Class::tree), [&](auto* tree) { return !trees_.has_seen(*tree); });
    if (unused > 0) {
      collector_.skip(fmt::format("{} other tree{}", unused, unused == 1 ? "" : "s"),
                      grouping_ == Grouping::trees ? "not reached from any state" : "in no layer that was imported");
    }
    return collector_.take();
  }

 private:
  /// The file's own or, failing those, the one that it overrides. The walk then goes on in that one's file.
  std::vector<const Object*> find_controllers() {
    std::vector<const Object*> controllers = file_->all(Class::controller);
    for (const Object* overrider : file_->all(Class::overrider)) {
      if (controllers.empty()) {
        controllers = {&overrides_.read(*overrider)};
        file_ = &controllers[0]->file();
      } else {
        collector_.skip("an override controller", "it shares its file with another controller; save it as its own");
      }
    }
    return controllers;
  }

  void walk_controller(const Object& controller) {
    const Yaml& fields = controller.fields();
    trees_.declare(either(fields, "m_AnimatorParameters", "m_AnimatorEvents"));
    const Yaml& layers = either(fields, "m_AnimatorLayers", "m_Layers");
    if (!layers) controller.fail("the controller has no m_AnimatorLayers; the file may be cut short");
    for (std::size_t number = 0; number < layers.items.size(); ++number) {
      const Yaml& layer = layers.items[number];
      note_layering(*file_, layers.items, number, project_, collector_);
      collector_.attempt(layer["m_Name"].text, [&] { add_layer(read_layer(*file_, layer, layers.items, project_)); });
    }
  }

  void add_layer(const Layer& layer) {
    if (grouping_ == Grouping::states) {
      collector_.add_tree(layer.name, [&] { return states_.convert_layer(layer); });
      return;
    }
    std::vector<std::string> empty;
    walk_layer(layer, project_, collector_, [&](const LayerState& state) {
      attached_.insert(state.object);
      const std::string name = join_names(layer.name, state.path);
      if (state.fault) {
        collector_.skip(name, *state.fault);
      } else {
        collector_.attempt(name, [&] {
          if (layer.motion_of(*state.object).reference.id == 0) empty.push_back(state.path);
          add_state(*state.object, name, layer);
        });
      }
    });
    collector_.note_empty_states(layer.name, std::move(empty));
  }

  /// States that were cut from their machine stay in the file, and their trees are still someone's work.
  void add_detached_states() {
    collector_.start_detached_trees();
    for (const Object* state : file_->all(Class::state)) {
      if (attached_.contains(state)) continue;
      collector_.attempt("(detached)", [&] {
        const Reference motion = Layer().motion_of(*state).reference;
        const Object* tree = motion.guid.empty() ? file_->find(motion.id) : nullptr;
        if (tree == nullptr || trees_.has_seen(*tree)) return;
        add_state(*state, join_names("(detached)", trim(state->fields()["m_Name"].text)), {});
      });
    }
  }

  void add_state(const Object& state, const std::string& name, const Layer& layer) {
    if (const Object* tree = states_.tree_of(state, layer))
      collector_.add_tree(name, [&] { return states_.convert_tree(state, *tree, layer); });
  }

  /// In an .asset: the trees that are no other's child, and then any that only a cycle reaches.
  void add_loose_trees() {
    const std::vector<const Object*> trees = file_->all(Class::tree);
    std::set<const Object*> children;
    for (const Object* tree : trees) {
      as_result([&] {  // A fault shows again, and is reported, when the tree is converted.
        for (const Yaml& child : tree->fields()["m_Childs"].items) {
          const Reference motion = file_->reference(child["m_Motion"]);
          if (motion.guid.empty()) children.insert(file_->find(motion.id));
        }
        return Done{};
      });
    }
    const auto add = [&](const Object& tree) {
      const auto name = as_result([&] { return std::string(trim(tree.fields()["m_Name"].text)); });
      collector_.add_tree(name ? *name : "tree", [&] { return trees_.convert(tree); });
    };
    for (const Object* tree : trees) {
      if (!children.contains(tree)) add(*tree);
    }
    if (!trees.empty() && std::ranges::none_of(trees, [&](auto* tree) { return trees_.has_seen(*tree); }))
      add(*trees[0]);
  }

  const AssetFile* file_;
  Grouping grouping_;
  Project project_;
  Overrides overrides_;
  Collector collector_;
  TreeConverter trees_;
  StateConverter states_;
  std::set<const Object*> attached_;
};

}  // namespace
}  // namespace unity

Imported read_unity(LineReader lines, const std::filesystem::path& path, Grouping grouping) {
  const unity::AssetFile file(std::move(lines), grouping);
  return unity::FileWalk(file, path, grouping).run();
}

}  // namespace crowdblend::io
