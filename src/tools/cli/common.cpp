#include "src/tools/cli/common.hpp"

#include <fmt/format.h>
#ifdef CROWDBLEND_CLI_WITH_TBB
#include <tbb/task_arena.h>
#endif

#include <filesystem>

#include "src/io/text/distinct_names.hpp"
#include "src/io/text/failure.hpp"
#include "src/io/text/output_file.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"
#include "src/tools/cli/commands.hpp"

namespace crowdblend::cli {
namespace {

void refuse_to_overwrite(const std::string& input, const std::string& output) {
  std::error_code missing;
  if (input != "-" && output != "-" && std::filesystem::is_regular_file(io::to_path(output), missing) &&
      std::filesystem::equivalent(io::to_path(input), io::to_path(output), missing)) {
    throw UsageError(fmt::format("-o: {} is also an input; write to another file", output));
  }
}

void collect_spaces(const BlendSpaceDesc& space, std::vector<const BlendSpaceDesc*>& spaces) {
  spaces.push_back(&space);
  for (const ClipDesc& clip : space.clips) {
    if (clip.space) collect_spaces(*clip.space, spaces);
  }
}

}  // namespace

std::vector<const BlendSpaceDesc*> spaces_of(const BlendSpaceDesc& root) {
  std::vector<const BlendSpaceDesc*> spaces;
  collect_spaces(root, spaces);
  return spaces;
}

std::string state_label(const BlendSpaceDesc& root, std::size_t state) {
  const ClipDesc& clip = root.clips[state];
  const std::string& name = clip.name.empty() && clip.space ? clip.space->name : clip.name;
  return name.empty() ? fmt::format("state {}", state) : fmt::format("state {} ({})", state, io::excerpt(name));
}

std::vector<io::Column> parameter_columns(const BlendTree& tree) {
  const bool needs_names = tree.parameters().size() > 2 || tree.state_count() > 0;
  std::vector<io::Column> columns;
  for (const std::string& name : tree.parameters()) {
    columns.push_back({name, needs_names ? "" : columns.empty() ? "x" : "y"});
  }
  return columns;
}

void make_distinct(std::vector<std::string>& labels) {
  io::DistinctNames names(io::DistinctNames::Style::underscore);
  for (const std::string& label : labels) names.reserve(label);
  for (std::string& label : labels) label = names.take(label);
}

std::vector<std::string> column_labels(const BlendTree& tree, std::vector<std::string> leading) {
  std::vector<std::string> labels = std::move(leading);
  std::size_t index = 0;
  for (const Leaf& leaf : tree.leaves()) {
    labels.push_back(leaf.name.empty() ? fmt::format("clip_{}", index) : leaf.name);
    ++index;
  }
  make_distinct(labels);
  return labels;
}

std::optional<Algorithm> missing_algorithm(Kernel kernel, const BlendTree& tree) {
  for (const BlendSpaceDesc* space : spaces_of(tree.desc())) {
    if (!kernel.supports(space->algorithm)) return space->algorithm;
  }
  return std::nullopt;
}

Kernel choose_kernel(const std::optional<std::string>& name, const BlendTree& tree) {
  if (!name) return {};
  const auto kernel = find_kernel(*name);
  if (!kernel) throw UsageError("--kernel: " + kernel.error().message);
  if (const auto missing = missing_algorithm(*kernel, tree)) {
    throw UsageError(fmt::format("--kernel: {} does not have the {} algorithm; leave the option out to use {}", *name,
                                 to_string(*missing), Kernel().name()));
  }
  return *kernel;
}

void with_threads([[maybe_unused]] int threads, const std::function<void()>& work) {
#ifdef CROWDBLEND_CLI_WITH_TBB
  if (threads > 0 && threads < tbb::this_task_arena::max_concurrency()) {
    tbb::task_arena(threads).execute(work);
    return;
  }
#endif
  work();
}

void check_files(const std::string& space, const std::optional<std::string>& inputs, const std::string& output) {
  if (space == "-" && inputs == "-") throw UsageError("only one of SPACE and the inputs can be standard input");
  refuse_to_overwrite(space, output);
  if (inputs) refuse_to_overwrite(*inputs, output);
}

void note(std::string_view text) { fmt::print(stderr, "crowdblend: note: {}\n", io::printable(text)); }

void warn(std::string_view source, std::string_view text) {
  fmt::print(stderr, "crowdblend: warning: {}: {}\n", io::printable(source), io::printable(text));
}

void warn_of_invalid(std::string_view source, std::size_t count, std::span<const std::string> more_rules) {
  if (count == 0) return;
  std::string text = fmt::format("{} invalid input{}", count, count == 1 ? "" : "s");
  text += more_rules.empty() ? " (nan, infinite or beyond 1e12) evaluated at the origin"
                             : ": a value that is nan, infinite or beyond 1e12 is evaluated at the origin";
  for (const std::string& rule : more_rules) text += "; " + rule;
  warn(source, text);
}

void show(std::string_view text) {
  io::OutputFile out("-");
  out.write(text);
  out.commit();
}

}  // namespace crowdblend::cli
