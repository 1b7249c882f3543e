// The arguments and exit codes of the command line. The only file that includes CLI11, which is slow to compile.
#include <CLI/CLI.hpp>
#include <cstdio>
#include <exception>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "crowdblend/views.hpp"
#include "src/io/text/output_file.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"
#include "src/tools/cli/commands.hpp"
#include "src/tools/cli/fatal.hpp"

namespace crowdblend::cli {
namespace {

constexpr int bad_usage = 2;

CLI::Option* add_optional(CLI::App& command, const std::string& name, std::optional<std::string>& value,
                          const std::string& help) {
  return command.add_option_function<std::string>(
      name, [&value](const std::string& text) { value = text; }, help);
}

CLI::Option* add_states(CLI::App& command, bool& states) {
  return command.add_flag("--states", states, "Read each Unity layer or Godot state machine as one tree of states");
}

CLI::Option* add_space(CLI::App& command, SpaceArg& space, const std::string& more_help = "") {
  CLI::Option* path = command.add_option(
      "SPACE", space.path, "A JSON space file (- is standard input), or a Unity or Godot file" + more_help);
  add_optional(command, "--tree", space.tree, "Which tree of a Unity or Godot file; any unique part of its name")
      ->type_name("NAME")
      ->needs(path);
  add_states(command, space.states)->needs(path);
  return path->type_name("FILE");
}

void add_table_options(CLI::App& command, TableArgs& args) {
  add_space(command, args.space)->required();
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
  add("--movement", "X,Y", args.movement, "The parameters that are the movement; default: the first blend space's");
  auto* facing = add("--facing", "X,Y", args.facing, "The movement is a world velocity, and these columns the facing");
  auto* follow =
      replay.add_flag("--follow", args.follow, "The movement is a world velocity, and the facing follows it");
  follow->excludes(facing)->group(group);
  add("--turn-rate", "RATE", args.turn_rate, "The fastest turn, in radians a second; default: 6");
  add("--min-speed", "SPEED", args.min_speed, "Up to this speed the facing holds; default: 0.1");
  add("--unit-scale", "FACTOR", args.unit_scale, "Multiplies a world velocity; default: 1");
  add("--dead-zone", "RADIUS", args.dead_zone, "A shorter movement becomes 0");
  replay.add_option("--length", args.length, "Then keep its length (the default), limit it to 1, or make it 1")
      ->type_name("keep|limit|unit")
      ->group(group);
  add("--input-smoothing", "SPEED", args.input_smoothing, "Smooth every parameter at this speed, per second");
}

void add_playback(CLI::App& replay, ReplayArgs& args, CLI::Option* top) {
  const std::string group = "Playback";
  const auto add = [&](const char* name, const char* type, std::optional<std::string>& value, const char* help) {
    add_optional(replay, name, value, help)->type_name(type)->group(group);
  };
  replay.add_option("--playing", args.playing, "Hold only K clips per character, 1 to 8, which fade in and out")
      ->check(CLI::Range(1, static_cast<int>(max_active_clips)).description(""))
      ->type_name("K")
      ->excludes(top)
      ->group(group);
  add("--match-stride", "LOW,HIGH", args.match_stride, "Change the pace, within these factors, to plant the feet");
  add("--rate", "COLUMN", args.rate, "This column multiplies the speed of a character's clips");
  add("--show", "LIST", args.show, "Add columns: any of times, root, facing and events");
}

CLI::Option* add_trajectory(CLI::App& command, TrajectoryArgs& args) {
  const auto add = [&](const char* name, const char* type, std::optional<std::string>& value, const char* help) {
    return add_optional(command, name, value, help)->type_name(type)->group("Trajectories");
  };
  CLI::Option* file = add("--trajectory", "FILE", args.path,
                          "Positions over time: a table, or an ETH/UCY, Jülich, JuPedSim, SUMO or Vadere file");
  add("--columns", "LIST", args.columns,
      "The file's columns, such as id,frame,x,y; time or time/ms for a clock, - to skip one")
      ->needs(file);
  add("--fps", "RATE", args.fps, "Frames a second")->needs(file);
  add("--unit", "UNIT", args.unit, "The unit of the positions: m, cm, mm, km, ft, in or yd")->needs(file);
  return file;
}

void add_replay(CLI::App& app) {
  auto args = std::make_shared<ReplayArgs>();
  CLI::App& replay =
      *app.add_subcommand("replay", "Step a crowd through recorded inputs, and write phases and weights");
  add_table_options(replay, *args);
  auto* inputs =
      add_optional(replay, "--inputs", args->inputs, "A table of id, time and the parameters; - is standard input")
          ->type_name("FILE");
  add_trajectory(replay, args->trajectory)->excludes(inputs);
  replay.add_option("--smoothing", args->smoothing, "lerp:SPEED, linear:SECONDS or spring:SECONDS; default: none")
      ->type_name("MODE:VALUE");
  auto* top = replay.add_option("--top", args->top, "Keep the K heaviest clips, 1 to 8, renormalised")
                  ->check(CLI::Range(1, static_cast<int>(max_active_clips)).description(""))
                  ->type_name("K");
  replay.add_flag("--continuous", args->continuous, "Fade a clip to 0 before it leaves the top K")->needs(top);
  add_playback(replay, *args, top);
  add_conditioning(replay, *args);
  replay.footer(R"(Rows may come in any order; times are seconds. A character joins at its first row, and takes one step
from each of its rows to the next, with the later row's input. The output has id, time, phase and the clips, a row
for each input row.

Examples:
  crowdblend replay examples/locomotion.json --inputs examples/turn.csv --smoothing linear:0.5
  crowdblend replay examples/locomotion.json --inputs examples/turn.csv --follow --smoothing spring:0.2 --top 4
  crowdblend replay examples/locomotion.json --trajectory examples/walkers.txt -o weights.csv
  crowdblend replay examples/gaits.json --inputs examples/wave.csv --playing 4 --match-stride 0.5,2 --show root,events)");
  replay.callback([args] {
    if (!args->inputs && !args->trajectory.path) throw UsageError("give --inputs FILE or --trajectory FILE");
    run_replay(*args);
  });
}

void add_import(CLI::App& app) {
  auto args = std::make_shared<ImportArgs>();
  CLI::App& command = *app.add_subcommand("import", "Write a space file for each blend tree in a Unity or Godot file");
  command
      .add_option("FILE", args->file, "A Unity .controller, .overrideController or .asset, or a Godot .tscn or .tres")
      ->required()
      ->type_name("");
  command.add_option("-o,--output", args->folder, "The folder for the space files; made if it is missing")
      ->required()
      ->type_name("DIR");
  add_states(command, args->states);
  command.footer(
      R"(Prints what was imported, and what was skipped and why. Other commands read engine files directly too.

Examples:
  crowdblend import examples/unity/locomotion.controller -o spaces
  crowdblend import examples/godot/locomotion.tres -o spaces)");
  command.callback([args] { run_import(*args); });
}

#ifdef CROWDBLEND_WITH_GLTF
/// Returns the option --clips.
CLI::Option* add_model(CLI::App& command, ModelArgs& args) {
  const auto add_list = [&](const char* name, const char* type, std::vector<std::string>& list, const char* help) {
    return command.add_option(name, list, help)->delimiter(',')->allow_extra_args(false)->type_name(type);
  };
  command.add_option("MODEL", args.model, "A .glb or .gltf file")->required()->type_name("FILE");
  command.add_option("--clips-from", args.clips_from, "Add the clips of another model file; may be repeated")
      ->allow_extra_args(false)
      ->type_name("FILE");
  add_optional(command, "--height", args.height, "How tall the model is made; default: its own units are kept")
      ->type_name("METRES");
  add_optional(command, "--facing", args.facing,
               "+z, -z, +x, -x, or degrees from +z toward +x; default: found from its walk")
      ->type_name("WAY");
  add_list("--hide", "NAME,...", args.hide, "Meshes to leave out, such as props");
  add_list("--feet", "LEFT,RIGHT", args.feet,
           "A joint of each foot, by name or as #NODE; default: found by how they move");
  return add_list("--clips", "A,B,...", args.clips, "The clips to use; default: a standing idle and the gaits");
}

void add_measure(CLI::App& app) {
  auto args = std::make_shared<MeasureArgs>();
  CLI::App& measure = *app.add_subcommand("measure", "Write a space from the speeds and footfalls of a model's clips");
  add_model(measure, *args);
  measure.add_option("--also", args->also, "One-shots to add as states")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->type_name("A,B,...");
  measure.add_option("-o,--output", args->output, "The space file, written whole or not at all; - is standard output")
      ->required()
      ->type_name("FILE");
  measure.footer(
      R"(Prints each clip's speed, what that was found from, its left and right footfalls as fractions of the clip, and
the speeds at which it plays unblended. Then it lists the clips that it left out, and why.
Speeds are in the model's units a second,
or in m/s with --height.

Examples:
  crowdblend measure examples/mannequin.glb -o mannequin.json
  crowdblend measure examples/mannequin.glb --clips idle,walk,run --feet left_toe,right_toe -o forward.json)");
  measure.callback([args] { run_measure(*args); });
}

void add_animate(CLI::App& app) {
  auto args = std::make_shared<AnimateArgs>();
  CLI::App& animate = *app.add_subcommand("animate", "Write a walking crowd, as glTF, from a model and a recording");
  const auto add = [&](const char* name, const char* type, std::optional<std::string>& value, const char* help) {
    return add_optional(animate, name, value, help)->type_name(type);
  };
  auto* clips = add_model(animate, *args);
  animate.add_option("-o,--output", args->output, "The .glb file, written whole or not at all")
      ->required()
      ->type_name("FILE");
  add_trajectory(animate, args->trajectory)->required();
  auto* space = animate.add_option("--space", args->space.path, "A space whose leaves are named as the model's clips")
                    ->excludes(clips)
                    ->type_name("FILE");
  add("--tree", "NAME", args->space.tree, "Which tree of a Unity or Godot file")->needs(space);
  add_states(animate, args->space.states)->needs(space);
  add("--from", "SECONDS", args->from, "Start at this time of the recording");
  add("--to", "SECONDS", args->to, "End at this time of the recording");
  add("--key-rate", "RATE", args->key_rate, "Keys a second in the output, 10 to 120; default: 30");
  animate.footer(R"(Prints the foot slide that it achieved. A file that would pass 250 MB is refused.

Examples:
  crowdblend animate examples/mannequin.glb --trajectory examples/walkers.txt -o crowd.glb
  crowdblend animate examples/mannequin.glb --trajectory examples/walkers.txt --from 1 --to 3 --height 1.2 -o crowd.glb)");
  animate.callback([args] { run_animate(*args); });
}
#endif

void add_check(CLI::App& app) {
  auto args = std::make_shared<CheckArgs>();
  CLI::App& check = *app.add_subcommand("check", "Say what in a space will pop or never play, and how to mend it");
  add_space(check, args->space)->required();
  check.add_flag("--strict", args->strict, "Exit with status 1 if there is any warning; hints do not count");
  check.footer(
      "Without --tree, every tree of a Unity or Godot file is checked.\n\nExample:\n  crowdblend check "
      "examples/locomotion.json --strict");
  check.callback([args] { run_check(*args); });
}

void add_plot(CLI::App& app) {
  auto args = std::make_shared<PlotArgs>();
  CLI::App& plot = *app.add_subcommand("plot", "Draw the clips, and where each one plays, as an SVG picture");
  add_space(plot, args->space)->required();
  plot.add_option("-o,--output", args->output, "The SVG file, written whole or not at all")
      ->required()
      ->type_name("FILE");
  auto* inputs = add_optional(plot, "--inputs", args->inputs, "A table of inputs to draw on top")->type_name("FILE");
  add_trajectory(plot, args->trajectory)->excludes(inputs);
  plot.footer(R"(Examples:
  crowdblend plot examples/locomotion.json -o locomotion.svg
  crowdblend plot examples/locomotion.json --trajectory examples/walkers.txt -o walkers.svg)");
  plot.callback([args] { run_plot(*args); });
}

void add_bench(CLI::App& app) {
  auto args = std::make_shared<BenchArgs>();
  CLI::App& bench = *app.add_subcommand("bench", "Blend a crowd, and time each kernel on this CPU");
  add_space(bench, args->space, "; default: eight directions and idle");
  bench.footer(R"(Prints some weights, then cycles and ns per character and the largest error of each kernel.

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

/// `arguments` are UTF-8, last first, as CLI11 takes them.
int run(std::vector<std::string> arguments) {
  CLI::App app("Animation blend weights for whole crowds.", "crowdblend");
  app.set_version_flag("--version", "crowdblend " CROWDBLEND_CLI_VERSION);
  app.require_subcommand(0, 1);
  app.allow_windows_style_options(false);  // /name is a path on every system.
  add_kernels(app);
  add_eval(app);
  add_replay(app);
  add_import(app);
  add_check(app);
  add_plot(app);
#ifdef CROWDBLEND_WITH_GLTF
  add_measure(app);
  add_animate(app);
#endif
  add_bench(app);
#if CLI11_VERSION_MAJOR * 100 + CLI11_VERSION_MINOR >= 206
  app.get_formatter()->enable_footer_formatting(false);  // It would break the examples across lines.
#elif CLI11_VERSION_MAJOR * 100 + CLI11_VERSION_MINOR == 205
  app.get_formatter()->footer_paragraph_width(200);
#endif
  app.footer(R"(Examples:
  crowdblend bench
  crowdblend eval examples/locomotion.json --at -1,0
  crowdblend eval --help

Exit status: 0 on success, 1 on bad input or a lack of memory, 2 on bad usage.)");
  try {
    app.parse(std::move(arguments));
    if (!app.get_subcommands().empty()) return 0;
    std::fputs(app.help().c_str(), stderr);
    return bad_usage;
  } catch (const CLI::Success& help_or_version) {
    return app.exit(help_or_version);
  } catch (const CLI::ParseError& error) {
    return report_usage(app, io::printable(error.what()));
  } catch (const UsageError& error) {
    return report_usage(app, error.what());
  }
}

}  // namespace
}  // namespace crowdblend::cli

// On Windows, main() would get only the characters that the user's code page has.
#ifdef _WIN32
int wmain(int argc, wchar_t** argv) {
#else
int main(int argc, char** argv) {
#endif
  crowdblend::io::prepare_standard_streams();
  crowdblend::io::on_interruption(crowdblend::io::remove_unfinished_output);
  crowdblend::cli::report_uncaught_failures();
  try {
    std::vector<std::string> arguments;
    for (int i = argc - 1; i > 0; --i) arguments.push_back(crowdblend::io::to_utf8(argv[i]));
    return crowdblend::cli::run(std::move(arguments));
  } catch (const std::exception& error) {
    crowdblend::cli::report_failure(error);
    return crowdblend::cli::failed;
  }
}
