// The commands, each in a file of its own. They throw UsageError or io::Failure, which main() reports.
#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "src/io/text/text.hpp"

namespace crowdblend::cli {

/// A fault in the arguments, not in a file.
class UsageError : public std::runtime_error {
 public:
  /// Each of `choices` gets a line below the cause. All are made printable.
  explicit UsageError(const std::string& cause, const std::vector<std::string>& choices = {})
      : std::runtime_error(lines_of(cause, choices)) {}

 private:
  static std::string lines_of(const std::string& cause, const std::vector<std::string>& choices) {
    std::string text = io::printable(cause);
    for (const std::string& choice : choices) text += "\n  " + io::printable(choice);
    return text;
  }
};

/// A SPACE argument: a space file, or an engine's file and which of its trees.
struct SpaceArg {
  std::string path{};
  std::optional<std::string> tree{};
  /// A tree is a whole layer or state machine.
  bool states = false;
};

/// --trajectory and the options that go with it, as they were typed.
struct TrajectoryArgs {
  std::optional<std::string> path;
  std::optional<std::string> columns;
  std::optional<std::string> fps;
  std::optional<std::string> unit;
};

/// What every command that writes a table of weights takes.
struct TableArgs {
  SpaceArg space;
  std::string output = "-";
  std::optional<std::string> kernel;
  /// 0 means every core.
  int threads = 0;
};

struct EvalArgs : TableArgs {
  /// Exactly one of `at` and `inputs` is set.
  std::optional<std::string> at;
  std::optional<std::string> inputs;
};

/// Text is as it was typed; run_replay() checks it.
struct ReplayArgs : TableArgs {
  /// Exactly one of `inputs` and `trajectory` is set.
  std::optional<std::string> inputs;
  TrajectoryArgs trajectory;
  std::string smoothing = "none";
  /// 0 keeps every clip.
  std::size_t top = 0;
  bool continuous = false;
  /// 0 keeps a weight for every leaf. Not with `top`.
  std::size_t playing = 0;
  std::optional<std::string> match_stride;
  std::optional<std::string> rate;
  std::optional<std::string> show;
  std::optional<std::string> movement;
  std::optional<std::string> facing;
  bool follow = false;
  std::optional<std::string> turn_rate;
  std::optional<std::string> min_speed;
  std::optional<std::string> unit_scale;
  std::optional<std::string> dead_zone;
  std::string length = "keep";
  std::optional<std::string> input_smoothing;
};

struct BenchArgs {
  /// An empty path means the built-in space.
  SpaceArg space;
};

struct ImportArgs {
  std::string file;
  std::string folder;
  bool states = false;
};

/// What `measure` and `animate` share. Text is as it was typed; the command checks it.
struct ModelArgs {
  std::string model;
  std::string output;
  std::vector<std::string> clips;
  std::vector<std::string> clips_from;
  std::vector<std::string> feet;
  std::vector<std::string> hide;
  std::optional<std::string> facing;
  std::optional<std::string> height;
};

struct MeasureArgs : ModelArgs {
  std::vector<std::string> also;
};

struct AnimateArgs : ModelArgs {
  TrajectoryArgs trajectory;
  /// An empty path means that the model is measured. Not with `clips`.
  SpaceArg space;
  std::optional<std::string> from;
  std::optional<std::string> to;
  std::optional<std::string> key_rate;
};

struct CheckArgs {
  SpaceArg space;
  bool strict = false;
};

struct PlotArgs {
  SpaceArg space;
  std::string output;
  /// At most one of `inputs` and `trajectory` is set.
  std::optional<std::string> inputs;
  TrajectoryArgs trajectory;
};

void run_kernels();
void run_eval(const EvalArgs& args);
void run_replay(const ReplayArgs& args);
void run_animate(const AnimateArgs& args);
void run_import(const ImportArgs& args);
void run_check(const CheckArgs& args);
void run_plot(const PlotArgs& args);
void run_measure(const MeasureArgs& args);
void run_bench(const BenchArgs& args);

}  // namespace crowdblend::cli
