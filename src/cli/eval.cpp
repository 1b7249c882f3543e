// crowdblend eval
#include <fmt/core.h>

#include <array>
#include <vector>

#include "src/cli/commands.hpp"
#include "src/cli/common.hpp"
#include "src/io/csv_writer.hpp"
#include "src/io/table_reader.hpp"
#include "src/io/text.hpp"

namespace crowdblend::cli {
namespace {

/// Weights held at a time, whatever the length of the table.
constexpr std::size_t block_weights = 1 << 19;

/// A block of inputs: the x values, then the y values, which `linear` leaves empty.
using Block = std::array<std::vector<float>, 2>;

std::vector<io::Column> input_columns(const BlendSpace& space) {
  const auto& names = space.desc().parameters;
  if (space.algorithm() == Algorithm::linear) return {{names[0], "x"}};
  return {{names[0], "x"}, {names[1], "y"}};
}

Block parse_point(std::string_view text, std::size_t axes) {
  io::Cells cells;
  bool valid = cells.split(text, ',') == io::Cells::Status::ok && cells.all().size() == axes;
  Block block;
  for (std::size_t axis = 0; valid && axis < axes; ++axis) {
    const auto value = io::parse_number<float>(cells.all()[axis]);
    valid = value.has_value();
    block[axis].push_back(value.value_or(0));
  }
  if (valid) return block;
  throw UsageError(fmt::format("--at: this space takes {}, not {}",
                               axes == 1 ? "one number, such as 0.5" : "two numbers, such as -1,0.5",
                               io::excerpt(text)));
}

/// Turns blocks of inputs into CSV rows.
class WeightTable {
 public:
  WeightTable(const BlendSpace& space, Kernel kernel, const std::string& output)
      : space_(space), kernel_(kernel), file_(output), csv_(file_) {
    for (std::size_t clip = 0; clip < space.clip_count(); ++clip) csv_.text(clip_label(space, clip));
    csv_.end_row();
  }

  void add(const Block& block) {
    const std::size_t rows = block[0].size();
    if (weights_.size() < rows) weights_ = WeightBuffer(space_.clip_count(), rows);
    const WeightView view = weights_.view().slice(0, rows);
    invalid_ += io::value_of(evaluate_parallel(space_, {block[0], block[1]}, view, {kernel_})).invalid_inputs;
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t clip = 0; clip < view.columns(); ++clip) csv_.number(view(clip, row));
      csv_.end_row();
    }
  }

  void finish(std::string_view source) {
    csv_.commit();
    if (invalid_ == 0) return;
    fmt::print(stderr,
               "crowdblend: warning: {}: {} invalid input{} (nan, infinite or beyond 1e12) evaluated at the origin\n",
               source, invalid_, invalid_ == 1 ? "" : "s");
  }

 private:
  const BlendSpace& space_;
  Kernel kernel_;
  io::OutputFile file_;
  io::CsvWriter csv_;
  WeightBuffer weights_;
  std::size_t invalid_ = 0;
};

void stream_rows(io::TableReader& table, std::size_t axes, std::size_t block_rows, WeightTable& out) {
  Block block;
  while (table.next()) {
    for (std::size_t axis = 0; axis < axes; ++axis) block[axis].push_back(table.as_float(axis));
    if (block[0].size() < block_rows) continue;
    out.add(block);
    for (auto& values : block) values.clear();
  }
  if (!block[0].empty()) out.add(block);
}

}  // namespace

void run_eval(const EvalArgs& args) {
  if (args.space == "-" && args.inputs == "-") throw UsageError("only one of SPACE and --inputs can be standard input");
  refuse_to_overwrite(args.space, args.output);
  if (args.inputs) refuse_to_overwrite(*args.inputs, args.output);
  const BlendSpace space = load_space(args.space);
  const Kernel kernel = choose_kernel(args.kernel, space.algorithm());
  const std::vector<io::Column> columns = input_columns(space);
  WeightTable out(space, kernel, args.output);
  if (args.inputs) {
    io::TableReader table(io::LineReader::open(*args.inputs), columns);
    with_threads(args.threads, [&] { stream_rows(table, columns.size(), block_weights / space.clip_count(), out); });
    out.finish(table.name());
  } else {
    out.add(parse_point(args.at.value_or(""), columns.size()));
    out.finish("--at");
  }
}

}  // namespace crowdblend::cli
