// What the commands share.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "crowdblend/crowdblend.hpp"
#include "crowdblend/io/import.hpp"
#include "src/tools/cli/commands.hpp"
#include "src/tools/tables/table_layout.hpp"

namespace crowdblend::cli {

/// Reads and builds a SPACE argument. It may be a space file or an engine's file.
BlendTree load_tree(const SpaceArg& space);

/// Every tree of an engine's file, whatever --tree says.
io::Imported load_engine_file(const SpaceArg& space);

/// A printable line for each tree that was skipped, with the reason.
std::string describe_skipped(const io::Imported& imported);

/// Throws the Failure of an engine's file that gave no tree.
[[noreturn]] void refuse_treeless(const SpaceArg& space);

/// The tree that --tree names, or the only one. Prints its notes.
BlendTree choose_tree(const io::Imported& imported, const SpaceArg& space);

/// The root and every space below it, depth first.
std::vector<const BlendSpaceDesc*> spaces_of(const BlendSpaceDesc& root);

/// For messages: `state 1 ("walk")`.
std::string state_label(const BlendSpaceDesc& root, std::size_t state);

/// A column for each parameter. Where there are at most two and no state, x and y may stand in for their names.
std::vector<io::Column> parameter_columns(const BlendTree& tree);

/// Numbers each repeat of a label.
void make_distinct(std::vector<std::string>& labels);

/// `leading`, then each leaf's name, all distinct. The leaf at index 3 is "clip_3" if it has no name, and the second
/// "walk" is "walk_2", or the next such name that is free.
std::vector<std::string> column_labels(const BlendTree& tree, std::vector<std::string> leading = {});

/// An algorithm of the tree that the kernel does not have.
std::optional<Algorithm> missing_algorithm(Kernel kernel, const BlendTree& tree);

/// The named kernel or the default; a UsageError if this CPU has none of that name for the tree's algorithms.
Kernel choose_kernel(const std::optional<std::string>& name, const BlendTree& tree);

/// Runs `work` so that its parallel calls use at most `threads` threads; 0 means every core.
void with_threads(int threads, const std::function<void()>& work);

/// A UsageError if both inputs are standard input, or if writing `output` would replace one of them.
void check_files(const std::string& space, const std::optional<std::string>& inputs, const std::string& output);

/// One printable line on standard error.
void note(std::string_view text);
void warn(std::string_view source, std::string_view text);

/// One line on standard error, unless `count` is 0. `more_rules` say what else was counted, and what became of it.
void warn_of_invalid(std::string_view source, std::size_t count, std::span<const std::string> more_rules = {});

/// Writes to standard output at once, and throws if that fails. Names in `text` must have been made printable.
void show(std::string_view text);

}  // namespace crowdblend::cli
