// crowdblend check
#include "crowdblend/io/check.hpp"

#include <fmt/format.h>

#include "src/io/engines.hpp"
#include "src/io/text/failure.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"
#include "src/tools/cli/common.hpp"

namespace crowdblend::cli {
namespace {

struct Findings {
  std::string report{};
  /// Those that --strict fails on.
  std::size_t warnings = 0;
};

Findings findings_in(const BlendTree& tree) {
  Findings found;
  for (const io::Warning& warning : io::check_tree(tree)) {
    found.report += fmt::format("{}: {}\n", warning.hint ? "hint" : "warning", io::printable(warning.message));
    if (!warning.hint) ++found.warnings;
  }
  return found;
}

Findings check_one(const BlendTree& tree) {
  Findings found = findings_in(tree);
  if (found.warnings == 0) found.report += "no warnings\n";
  return found;
}

/// The trees that play, or those that are detached.
Findings check_each(const io::Imported& imported, bool detached) {
  Findings all;
  for (const io::ImportedTree& tree : imported.trees) {
    if (tree.detached != detached) continue;
    const Findings found = findings_in(io::value_of(BlendTree::build(tree.desc)));
    all.report += fmt::format("checked {}\n{}", io::printable(tree.desc.name), found.report);
    all.warnings += found.warnings;
  }
  return all;
}

std::string count_of_warnings(std::size_t count) {
  return count == 0 ? "no warnings" : fmt::format("{} warning{}", count, count == 1 ? "" : "s");
}

Findings check_all(const io::Imported& imported) {
  Findings found = check_each(imported, false);
  found.report += describe_skipped(imported);
  if (const Findings apart = check_each(imported, true); !apart.report.empty())
    found.report += fmt::format("\nIn no layer, so these never play, and --strict ignores them:\n{}\n", apart.report);
  found.report += count_of_warnings(found.warnings) + " in the trees that play\n";
  return found;
}

Findings check_file(const SpaceArg& space) {
  if (io::engine_of(io::to_path(space.path)) == io::Engine::none) return check_one(load_tree(space));
  const io::Imported imported = load_engine_file(space);
  return space.tree || imported.trees.size() < 2 ? check_one(choose_tree(imported, space)) : check_all(imported);
}

}  // namespace

void run_check(const CheckArgs& args) {
  const Findings found = check_file(args.space);
  show(found.report);
  if (!args.strict || found.warnings == 0) return;
  throw io::Failure(ErrorCode::invalid_space, fmt::format("{}: {}, and --strict allows none", args.space.path,
                                                          count_of_warnings(found.warnings)));
}

}  // namespace crowdblend::cli
