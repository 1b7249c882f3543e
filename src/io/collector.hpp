// What the engine readers share: the limits of an import, and the rule that one bad tree does not stop the others.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "crowdblend/io/import.hpp"

namespace crowdblend::io {

/// Of each file that an import reads.
inline constexpr std::size_t max_engine_file_bytes = std::size_t{256} << 20;
/// Trees in one import, skipped ones included.
inline constexpr std::size_t max_imported_trees = 100'000;
/// States, nodes and clips in one import. One that is shared counts at each use, and so does each 64 bytes of a name.
inline constexpr std::size_t max_import_steps = 2'000'000;
/// The joints of a mask or a filter that a note names. It counts the others.
inline constexpr std::size_t max_noted_joints = 256;

class Collector {
 public:
  /// Keeps a node on the path from the root while it lives. Throws Failure for a cycle, and past max_tree_depth.
  class Level {
   public:
    Level(std::vector<const void*>& path, const void* node, std::string_view name);
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level() { path_.pop_back(); }

   private:
    std::vector<const void*>& path_;
  };

  /// `source` is a name for messages.
  explicit Collector(std::string source) : source_(std::move(source)) {}

  /// Runs `work`, and lists `name` as skipped if that throws a Failure. Only the limits of the whole import pass
  /// through.
  void attempt(const std::string& name, const std::function<void()>& work);
  /// As attempt(), but returns the Failure's message, and lists nothing.
  std::optional<std::string> fault_in(std::string_view name, const std::function<void()>& work);
  /// Attempts to add the tree that `convert` makes. The calls below that speak of a tree are for `convert`.
  void add_tree(const std::string& name, const std::function<BlendSpaceDesc()>& convert);
  void skip(const std::string& name, std::string reason);

  /// Enters a space of the tree.
  [[nodiscard]] Level enter_space(const void* node, std::string_view name);
  /// Enters a state machine, or anything else that holds trees.
  [[nodiscard]] Level enter_group(const void* node, std::string_view name);
  /// Counts against max_import_steps.
  void step(std::string_view name = {});
  /// Counts against the tree's max_leaves.
  void count_leaf(const ClipDesc& clip, bool duration_is_known);
  /// Adds a note to the tree, unless it has this one or very many.
  void note(std::string text);
  /// Adds `name` to the tree's one note that starts with `text`. That lists `most` names, and counts the others.
  void note_about(const std::string& text, std::string_view name, std::size_t most = 8);
  /// Adds a state's number to the tree's ImportedTree::empty_states.
  void mark_empty(std::size_t state) { empty_states_.push_back(state); }
  /// Adds a note that belongs to no one tree.
  void note_file(std::string text);
  /// Adds such a note on the `states` of a layer or a state machine that play nothing, if there are any.
  void note_empty_states(std::string_view owner, std::vector<std::string> states);
  /// Makes every tree that is added from now on ImportedTree::detached.
  void start_detached_trees() { detached_ = true; }

  /// Call once, last.
  Imported take();

 private:
  struct Subjects {
    std::set<std::string, std::less<>> names{};
    std::size_t most = 0;
  };

  void add_notes_about();
  [[noreturn]] void stop(const std::string& cause);
  void count_tree();

  std::string source_;
  Imported imported_;
  std::size_t steps_ = 0;  // Past max_import_steps once any limit of the whole import is.
  std::vector<const void*> groups_;
  bool detached_ = false;

  // Of the tree being converted.
  std::vector<const void*> spaces_;
  std::vector<std::string> notes_;
  std::map<std::string, Subjects> notes_about_;
  std::vector<std::size_t> empty_states_;
  std::size_t leaves_ = 0;
  std::size_t unknown_durations_ = 0;
};

/// The first few names, and how many more there are.
std::string some_of(const std::vector<std::string>& names, std::size_t most = 8);

/// With its dot, and in lower case.
std::string extension_of(const std::filesystem::path& path);

/// "outer/inner", or the one that is not empty.
std::string join_names(std::string_view outer, std::string_view inner);

}  // namespace crowdblend::io
