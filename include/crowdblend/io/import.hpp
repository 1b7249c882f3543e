// Blend trees from the files of Unity and Godot. docs/import.md says what is read, and the limits.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "crowdblend/description.hpp"
#include "crowdblend/result.hpp"

namespace crowdblend::io {

struct ImportedTree {
  /// BlendTree::build() accepts it. Its name says where in the file it is, and differs from every other tree's.
  BlendSpaceDesc desc{};
  /// What the file left unknown or was left out, a line each.
  std::vector<std::string> notes{};
  /// The file keeps the tree, but the engine never plays it: in Unity, its state is in no layer.
  bool detached = false;
  /// Of a `states` tree: the numbers of the states that play nothing, in rising order. In the bank for an upper layer,
  /// give each a clip with no frames. A state that holds a pose of duration 0 is not empty, and nor is one that could
  /// not be read.
  std::vector<std::size_t> empty_states{};
};

struct SkippedTree {
  std::string name{};
  /// One line.
  std::string reason{};
};

/// In the order of the file. One bad or empty tree does not stop the others.
struct Imported {
  std::vector<ImportedTree> trees{};
  std::vector<SkippedTree> skipped{};
  /// How the engine combines what it plays, a line each: a Unity layer's mode, weight and mask, or a Godot node's kind,
  /// amount and filter. import_trees() also lists empty states here. The wording is for people, and may change.
  std::vector<std::string> notes{};
};

/// Reads a Unity .controller, .overrideController or .asset, or a Godot .tscn or .tres, which it tells apart by
/// content. Files of the project around it are read too, where they hold trees, clip names or durations. Fails with
/// `io_failure`, `bad_data` or `limit_exceeded` if the file as a whole cannot be read. A file without trees is no
/// failure.
///
/// Unity's clips are told apart by guid and id. Where different ones share a name, those met later become "walk (2)"
/// and so on. A clip named "mixamo.com" or "Take 001" is named after its file. A child's time scale, cycle offset and
/// mirror apply only where Unity applies them: no time scale to a child that is a tree, no offset to a clip that does
/// not loop, and no mirror to a rig that is not Humanoid. Where a parameter drives a state's offset or mirror, the
/// state's own is left out. A clip repeats if Loop Time (in older files, Loop Pose) is on; a legacy clip follows its
/// Wrap Mode. If a model's clips were never set up in Unity, each take is a clip that plays once.
///
/// A glTF model's animations are taken as Godot's importer makes them. One lasts until its last key, and loops if its
/// name starts or ends with "loop" or "cycle"; a scene finds "walk-loop" as "walk" too. The model's .import file
/// overrides that, and may trim or slice it. Only the model's JSON is read, so its buffers need not be there.
[[nodiscard]] Result<Imported> import_trees(const std::filesystem::path& path);

/// As import_trees(), but each Unity layer or Godot state machine becomes one `states` tree, with the states that play
/// a single clip too. A state's number is its index among the clips, and the engine's first state is 0. The other
/// states follow in the order of the file; in Unity, a machine's own come before those of the machines in it.
///
/// A state's `fade` is the median of the transitions that can lead into it, or the longer of the middle two.
/// - Unity: a transition to a machine or to Exit counts for every state in which it can end. One that is muted, or
///   beside one that is solo, does not count. Without Fixed Duration, as in all of Unity 4, its duration is a fraction
///   of the length of the state that is left, at that state's speed. A tree's length is then the mean of its
///   children's, an empty state's is 1 s, and Any State's is the default state's.
/// - Godot: a transition into a nested machine counts for the states that its Start leads to, and a disabled one does
///   not count. Of several ways from Start, those count that advance by themselves with the conditions saved in the
///   scene. The lowest priority wins, and of equals the last. Expressions are not run, so a way that has one comes
///   after the others.
[[nodiscard]] Result<Imported> import_states(const std::filesystem::path& path);

}  // namespace crowdblend::io
