// crowdblend eval
#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"
#include "src/tools/cli/commands.hpp"
#include "src/tools/cli/common.hpp"
#include "src/tools/tables/csv_writer.hpp"
#include "src/tools/tables/table_reader.hpp"

namespace crowdblend::cli {
namespace {

/// Weights held at a time, whatever the length of the table.
constexpr std::size_t block_weights = 1 << 19;

/// A block of inputs: the values of each parameter.
using Block = std::vector<std::vector<float>>;

std::string wanted_numbers(std::span<const std::string> names) {
  if (names.size() == 1) return "one number, such as 0.5";
  if (names.size() == 2) return "two numbers, such as -1,0.5";
  std::string list;
  for (const std::string& name : names) list += (list.empty() ? "" : ", ") + io::excerpt(name);
  return fmt::format("{} numbers, for {}", names.size(), list);
}

Block parse_point(std::string_view text, std::span<const std::string> names) {
  io::Cells cells;
  if (cells.split(text, ',') == io::Cells::Status::ok && cells.all().size() == names.size()) {
    Block block;
    for (const std::string_view cell : cells.all()) {
      if (const auto value = io::parse_number<float>(cell)) block.push_back({*value});
    }
    if (block.size() == names.size()) return block;
  }
  throw UsageError(fmt::format("--at: this space takes {}, not {}", wanted_numbers(names), io::excerpt(text)));
}

/// Turns blocks of inputs into CSV rows.
class WeightTable {
 public:
  WeightTable(const BlendTree& tree, Kernel kernel, const std::string& output)
      : tree_(tree), kernel_(kernel), file_(io::to_path(output)), csv_(file_) {
    for (const std::string& label : column_labels(tree)) csv_.text(label);
    csv_.end_row();
  }

  void add(const Block& block) {
    const std::size_t rows = block[0].size();
    if (weights_.size() < rows) weights_ = WeightBuffer(tree_.leaves().size(), rows);
    const WeightView view = weights_.view().slice(0, rows);
    const std::vector<Strided<const float>> inputs(block.begin(), block.end());
    invalid_ += io::value_of(evaluate_parallel(tree_, inputs, view, {kernel_})).invalid_inputs;
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t clip = 0; clip < view.columns(); ++clip) csv_.number(view(clip, row));
      csv_.end_row();
    }
  }

  void finish(std::string_view source) {
    csv_.commit();
    std::vector<std::string> rules;
    if (const std::size_t states = tree_.state_count(); states > 0) {
      rules.push_back(fmt::format("a state that is not from 0 to {} is taken as 0", states - 1));
    }
    warn_of_invalid(source, invalid_, rules);
  }

 private:
  const BlendTree& tree_;
  Kernel kernel_;
  io::OutputFile file_;
  io::CsvWriter csv_;
  WeightBuffer weights_;
  std::size_t invalid_ = 0;
};

void stream_rows(io::TableReader& table, const BlendTree& tree, WeightTable& out) {
  Block block(tree.parameters().size());
  const std::size_t block_rows = block_weights / std::max(tree.leaves().size(), block.size());
  while (table.next()) {
    for (std::size_t index = 0; index < block.size(); ++index) block[index].push_back(table.as_float(index));
    if (block[0].size() < block_rows) continue;
    out.add(block);
    for (auto& values : block) values.clear();
  }
  if (!block[0].empty()) out.add(block);
}

}  // namespace

void run_eval(const EvalArgs& args) {
  check_files(args.space.path, args.inputs, args.output);
  const BlendTree tree = load_tree(args.space);
  WeightTable out(tree, choose_kernel(args.kernel, tree), args.output);
  if (args.inputs) {
    io::TableReader table(io::LineReader::open(io::to_path(*args.inputs)), parameter_columns(tree));
    with_threads(args.threads, [&] { stream_rows(table, tree, out); });
    out.finish(table.name());
  } else {
    out.add(parse_point(args.at.value_or(""), tree.parameters()));
    out.finish("--at");
  }
}

}  // namespace crowdblend::cli
