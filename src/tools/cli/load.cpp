// Turns a SPACE argument into a tree.
#include <fmt/format.h>

#include <algorithm>

#include "crowdblend/io/space_file.hpp"
#include "src/io/engines.hpp"
#include "src/io/text/failure.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"
#include "src/tools/cli/common.hpp"

namespace crowdblend::cli {
namespace {

using Trees = std::vector<const io::ImportedTree*>;

bool has_part(std::string_view name, std::string_view part) {
  return io::fold_name(name).find(io::fold_name(part)) != std::string::npos;
}

/// Those with exactly that name, else whose last part it is, else that contain it; all if there is no name.
Trees matching(const io::Imported& imported, const std::optional<std::string>& wanted) {
  Trees exact;
  Trees ending;
  Trees containing;
  for (const io::ImportedTree& tree : imported.trees) {
    const std::string& name = tree.desc.name;
    if (!wanted || name == *wanted) {
      exact.push_back(&tree);
    } else if (io::fold_name('/' + name).ends_with(io::fold_name('/' + *wanted))) {
      ending.push_back(&tree);
    } else if (has_part(name, *wanted)) {
      containing.push_back(&tree);
    }
  }
  return !exact.empty() ? exact : !ending.empty() ? ending : containing;
}

std::vector<std::string> list_of(const Trees& trees) {
  constexpr std::size_t most = 30;
  std::vector<std::string> list;
  for (std::size_t i = 0; i < std::min(trees.size(), most); ++i) {
    list.push_back(fmt::format("{} ({})", trees[i]->desc.name, to_string(trees[i]->desc.algorithm)));
  }
  if (trees.size() > most) list.push_back(fmt::format("and {} more", trees.size() - most));
  return list;
}

}  // namespace

io::Imported load_engine_file(const SpaceArg& space) {
  const std::filesystem::path path = io::to_path(space.path);
  return io::value_of(space.states ? io::import_states(path) : io::import_trees(path));
}

std::string describe_skipped(const io::Imported& imported) {
  std::string report;
  for (const io::SkippedTree& tree : imported.skipped)
    report += fmt::format("skipped {}: {}\n", io::printable(tree.name), io::printable(tree.reason));
  return report;
}

void refuse_treeless(const SpaceArg& space) {
  throw io::Failure(ErrorCode::not_found,
                    fmt::format("{}: there is no blend tree to import{}", space.path,
                                space.states ? ", and no state" : "; --states also takes states that play one clip"));
}

BlendTree choose_tree(const io::Imported& imported, const SpaceArg& space) {
  const Trees found = matching(imported, space.tree);
  const bool is_exact = found.size() == 1 && (!space.tree || found[0]->desc.name == *space.tree);
  for (const io::SkippedTree& skipped : imported.skipped) {
    // A tree that was asked for by name and cannot be had must not give way to one with a similar name.
    const bool asked_for =
        space.tree && (found.empty() ? has_part(skipped.name, *space.tree) : !is_exact && skipped.name == *space.tree);
    if (!asked_for && !imported.trees.empty()) continue;
    throw io::Failure(ErrorCode::bad_data,
                      fmt::format("{}: {} was skipped: {}", space.path, io::excerpt(skipped.name), skipped.reason));
  }
  if (imported.trees.empty()) refuse_treeless(space);
  if (found.empty()) {
    throw UsageError(fmt::format("--tree: {} has no tree {}; it has:", space.path, io::excerpt(*space.tree)),
                     list_of(matching(imported, {})));
  }
  if (found.size() > 1)
    throw UsageError(fmt::format("{} has several such trees; choose one with --tree:", space.path), list_of(found));
  for (const std::string& text : found[0]->notes) note(text);
  return io::value_of(BlendTree::build(found[0]->desc), space.path + ": ");
}

BlendTree load_tree(const SpaceArg& space) {
  const std::filesystem::path path = io::to_path(space.path);
  if (io::engine_of(path) != io::Engine::none) return choose_tree(load_engine_file(space), space);
  const BlendSpaceDesc desc = io::value_of(io::read_space(path));
  if (space.tree || space.states) {
    throw UsageError(
        fmt::format("{}: {} is a space file, which holds one tree", space.tree ? "--tree" : "--states", space.path));
  }
  return io::value_of(BlendTree::build(desc), space.path + ": ");
}

}  // namespace crowdblend::cli
