// crowdblend plot
#include "src/tools/plot/plot.hpp"

#include <fmt/format.h>

#include <cmath>

#include "src/io/space_file/space_inputs.hpp"
#include "src/io/text/output_file.hpp"
#include "src/io/text/system.hpp"
#include "src/tools/cli/common.hpp"
#include "src/tools/cli/trajectories.hpp"
#include "src/tools/tables/table_reader.hpp"

namespace crowdblend::cli {
namespace {

/// Keeps every n-th valid input, with n as small as keeps the picture light.
class Dots {
 public:
  void add(Vec2 input) {
    constexpr std::size_t most = 4096;
    if (!(std::abs(input.x) <= max_input && std::abs(input.y) <= max_input)) {
      ++invalid_;
      input = {};
    }
    if (seen_++ % every_ != 0) return;
    if (kept_.size() == most) {
      for (std::size_t i = 0; i < most / 2; ++i) kept_[i] = kept_[2 * i];
      kept_.resize(most / 2);
      every_ *= 2;
    }
    kept_.push_back(input);
  }

  const std::vector<Vec2>& kept() const { return kept_; }
  std::size_t invalid() const { return invalid_; }

 private:
  std::vector<Vec2> kept_;
  std::size_t seen_ = 0;
  std::size_t every_ = 1;
  std::size_t invalid_ = 0;
};

void add_table(const BlendSpaceDesc& space, const std::string& path, Dots& dots) {
  std::vector<io::Column> columns{{space.parameters[0], "x"}};
  if (io::input_count(space) == 2) columns.push_back({space.parameters[1], "y"});
  io::TableReader table(io::LineReader::open(io::to_path(path)), columns);
  while (table.next()) dots.add({table.as_float(0), table.as_float(columns.size() - 1)});
}

/// The inputs that `replay` would give the space, with its default settings.
void add_walkers(const BlendSpaceDesc& space, io::Trajectories walkers, Dots& dots) {
  complete_facings(walkers, {});
  for (const io::Trajectories::Sample& sample : walkers.samples) {
    const float speed = std::hypot(sample.vx, sample.vy);
    Vec2 local{speed, speed};  // One input stands for both axes.
    if (io::input_count(space) == 2 && speed <= max_input) {
      const Vectors<const float> velocity{{&sample.vx, 1}, {&sample.vy, 1}};
      const Vectors<const float> facing{{&sample.facing.x, 1}, {&sample.facing.y, 1}};
      io::value_of(to_local(velocity, facing, 1, {{&local.x, 1}, {&local.y, 1}}));
    }
    dots.add(local);
  }
}

/// The root or, among states, the first that has positions, named so that the picture's title says which.
BlendSpaceDesc space_to_draw(const BlendSpaceDesc& root, const std::string& path) {
  if (io::has_positions(root.algorithm)) return root;
  if (root.algorithm == Algorithm::direct) {
    throw io::Failure(
        ErrorCode::unsupported,
        path + ": a direct space has no positions to draw; save one of its nested spaces as a file, and plot that");
  }
  for (std::size_t state = 0; state < root.clips.size(); ++state) {
    const ClipDesc& clip = root.clips[state];
    if (!clip.space || !io::has_positions(clip.space->algorithm)) continue;
    BlendSpaceDesc space = *clip.space;
    space.name = state_label(root, state);
    note(fmt::format("drawing {}, the first with positions", space.name));
    return space;
  }
  throw io::Failure(ErrorCode::unsupported, path + ": no state is a space with positions, so there is nothing to draw");
}

}  // namespace

void run_plot(const PlotArgs& args) {
  const std::optional<std::string>& recording = args.inputs ? args.inputs : args.trajectory.path;
  check_files(args.space.path, recording, args.output);
  const BlendSpaceDesc space = space_to_draw(load_tree(args.space).desc(), args.space.path);
  Dots dots;
  if (args.inputs) add_table(space, *args.inputs, dots);
  if (args.trajectory.path) add_walkers(space, load_trajectories(args.trajectory), dots);
  io::OutputFile file(io::to_path(args.output));
  file.write(io::plot_space(space, dots.kept()));
  file.commit();
  warn_of_invalid(recording.value_or(""), dots.invalid());
}

}  // namespace crowdblend::cli
