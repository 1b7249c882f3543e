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
  /// give each a clip with no frames.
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
[[nodiscard]] Result<Imported> import_trees(const std::filesystem::path& path);

/// As import_trees(), but each Unity layer or Godot state machine becomes one `states` tree, with the states that play
/// a single clip too. A state's number is its index among the clips, and the engine's first state is 0.
[[nodiscard]] Result<Imported> import_states(const std::filesystem::path& path);

}  // namespace crowdblend::io
