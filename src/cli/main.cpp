// The arguments and exit codes of the command line. The only file that includes CLI11, which is slow to compile.
#include <CLI/CLI.hpp>
#include <cstdio>
#include <exception>
#include <memory>

#include "crowdblend/views.hpp"
#include "src/cli/commands.hpp"
#include "src/io/output_file.hpp"

namespace crowdblend::cli {
namespace {

constexpr int bad_input = 1;
constexpr int bad_usage = 2;

CLI::Option* add_optional(CLI::App& command, const std::string& name, std::optional<std::string>& value,
                          const std::string& help) {
  return command.add_option_function<std::string>(
      name, [&value](const std::string& text) { value = text; }, help);
}

void add_table_options(CLI::App& command, TableArgs& args) {
  command.add_option("SPACE", args.space, "A JSON space file; - is standard input")->required()->type_name("FILE");
  command.add_option("-o,--output", args.output, "Write to this file, whole or not at all")->type_name("FILE");
  add_optional(command, "--kernel", args.kernel, "One of `crowdblend kernels`; default: the fastest")
      ->type_name("NAME");
  command.add_option("--threads", args.threads, "The most threads to use, 1 to 4096; default: every core")
      ->check(CLI::Range(1, 4096).description(""))
      ->type_name("N");
}

void add_kernels(CLI::App& app) {
  app.add_subcommand("kernels", "List the kernels that this CPU runs, the default first")
      ->footer("Example:\n  crowdblend kernels")
      ->callback(run_kernels);
}

void add_eval(CLI::App& app) {
  auto args = std::make_shared<EvalArgs>();
  CLI::App& eval = *app.add_subcommand("eval", "Write every clip's weight, as CSV, for one input or a table of them");
  add_table_options(eval, *args);
  auto* at = add_optional(eval, "--at", args->at, "One input: a number for each parameter")->type_name("X,Y");
  add_optional(eval, "--inputs", args->inputs, "A table with a row for each input; - is standard input")
      ->type_name("FILE")
      ->excludes(at);
  eval.footer(R"(The table's columns are found by the space's parameter names, else x and y.
The output has a header of clip names, then a row for each input.

Examples:
  crowdblend eval examples/locomotion.json --at -1,0
  crowdblend eval examples/locomotion.json --inputs velocities.csv -o weights.csv
  printf 'x,y\n0.3,0.9\n' | crowdblend eval examples/locomotion.json --inputs - --kernel reference)");
  eval.callback([args] {
    if (!args->at && !args->inputs) throw UsageError("give --at X,Y or --inputs FILE");
    run_eval(*args);
  });
}

void add_conditioning(CLI::App& replay, ReplayArgs& args) {
  const std::string group = "Conditioning";
  const auto add = [&](const char* name, const char* type, std::optional<std::string>& value, const char* help) {
    return add_optional(replay, name, value, help)->type_name(type)->group(group);
  };
  add("--movement", "X,Y", args.movement, "The parameters that are the movement; default: the outermost space's");
  auto* facing = add("--facing", "X,Y", args.facing, "The movement is a world velocity, and these columns the facing");
  auto* follow =
      replay.add_flag("--follow", args.follow, "The movement is a world velocity, and the facing follows it");
  follow->excludes(facing)->group(group);
  add("--turn-rate", "RATE", args.turn_rate, "The fastest turn, in radians a second; default: 6")->needs(follow);
  add("--min-speed", "SPEED", args.min_speed, "Up to this speed the facing holds; default: 0.1")->needs(follow);
  add("--unit-scale", "FACTOR", args.unit_scale, "Multiplies a world velocity; default: 1");
  add("--dead-zone", "RADIUS", args.dead_zone, "A shorter movement becomes 0");
  replay.add_option("--length", args.length, "Then keep its length (the default), limit it to 1, or make it 1")
      ->type_name("keep|limit|unit")
      ->group(group);
  add("--input-smoothing", "SPEED", args.input_smoothing, "Smooth every parameter at this speed, per second");
}

void add_replay(CLI::App& app) {
  auto args = std::make_shared<ReplayArgs>();
  CLI::App& replay =
      *app.add_subcommand("replay", "Step a crowd through recorded inputs, and write phases and weights");
  add_table_options(replay, *args);
  replay.add_option("--inputs", args->inputs, "A table of id, time and the parameters; - is standard input")
      ->required()
      ->type_name("FILE");
  replay.add_option("--smoothing", args->smoothing, "lerp:SPEED, linear:SECONDS or spring:SECONDS; default: none")
      ->type_name("MODE:VALUE");
  auto* top = replay.add_option("--top", args->top, "Keep the K heaviest clips, 1 to 8, renormalised")
                  ->check(CLI::Range(1, static_cast<int>(max_active_clips)).description(""))
                  ->type_name("K");
  replay.add_flag("--continuous", args->continuous, "Fade a clip to 0 before it leaves the top K")->needs(top);
  add_conditioning(replay, *args);
  replay.footer(R"(Rows may come in any order; times are seconds. A character joins at its first row, holds its input
between rows and leaves after its last. The output has id, time, phase and the clips, a row for each input row.

Examples:
  crowdblend replay examples/locomotion.json --inputs examples/turn.csv --smoothing linear:0.5
  crowdblend replay examples/locomotion.json --inputs examples/turn.csv --follow --smoothing spring:0.2 --top 4)");
  replay.callback([args] { run_replay(*args); });
}

void add_bench(CLI::App& app) {
  auto args = std::make_shared<BenchArgs>();
  CLI::App& bench = *app.add_subcommand("bench", "Blend a crowd, and time each kernel on this CPU");
  add_optional(bench, "SPACE", args->space, "A JSON space file; default: eight directions and idle")->type_name("FILE");
  bench.footer(R"(Prints some weights, then cycles and ns a character and the largest error of each kernel.

Examples:
  crowdblend bench
  crowdblend bench examples/locomotion.json)");
  bench.callback([args] { run_bench(*args); });
}

int report_usage(const CLI::App& app, const std::string& cause) {
  const auto chosen = app.get_subcommands();
  const std::string command = chosen.empty() ? "" : chosen.front()->get_name() + " ";
  std::fprintf(stderr, "crowdblend: %s\nSee `crowdblend %s--help`.\n", cause.c_str(), command.c_str());
  return bad_usage;
}

int run(int argc, char** argv) {
  CLI::App app("Animation blend weights for whole crowds.", "crowdblend");
  app.set_version_flag("--version", "crowdblend " CROWDBLEND_CLI_VERSION);
  app.require_subcommand(0, 1);
  add_kernels(app);
  add_eval(app);
  add_replay(app);
  add_bench(app);
  app.footer(R"(Examples:
  crowdblend bench
  crowdblend eval examples/locomotion.json --at -1,0
  crowdblend eval --help

Exit status: 0 on success, 1 on bad input, 2 on bad usage.)");
  try {
    app.parse(argc, argv);
    if (!app.get_subcommands().empty()) return 0;
    std::fputs(app.help().c_str(), stderr);
    return bad_usage;
  } catch (const CLI::Success& help_or_version) {
    return app.exit(help_or_version);
  } catch (const CLI::ParseError& error) {
    return report_usage(app, error.what());
  } catch (const UsageError& error) {
    return report_usage(app, error.what());
  }
}

}  // namespace
}  // namespace crowdblend::cli

int main(int argc, char** argv) {
  crowdblend::io::clean_up_output_on_signals();
  try {
    return crowdblend::cli::run(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "crowdblend: %s\n", error.what());
    return crowdblend::cli::bad_input;
  }
}
