// crowdblend replay
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "src/inspection.hpp"
#include "src/io/check/event_names.hpp"
#include "src/io/space_file/space_inputs.hpp"
#include "src/io/text/system.hpp"
#include "src/io/text/text.hpp"
#include "src/tools/cli/commands.hpp"
#include "src/tools/cli/common.hpp"
#include "src/tools/cli/progress.hpp"
#include "src/tools/cli/replay_options.hpp"
#include "src/tools/cli/replay_outputs.hpp"
#include "src/tools/cli/replay_rows.hpp"
#include "src/tools/cli/trajectories.hpp"
#include "src/tools/tables/csv_writer.hpp"
#include "src/tools/tables/doubtful_ids.hpp"
#include "src/tools/tables/table_reader.hpp"

namespace crowdblend::cli {
namespace {

/// The columns `id` and `time`.
constexpr std::size_t key_columns = 2;

Crowd create_crowd(const BlendTree& tree, const CrowdDesc& desc) {
  auto crowd = Crowd::create(tree, desc);
  if (!crowd) throw UsageError("the options do not fit this space: " + crowd.error().message);
  return *std::move(crowd);
}

/// The two parameters that take a world velocity, or the one to which a trajectory gives a speed for want of a pair.
/// None if the rows have no velocity for us to place.
std::vector<Parameter> movement_of(const BlendTree& tree, const ReplayArgs& args, const Conditioning& conditioning) {
  if (!args.facing && !args.trajectory.path) return {};
  const auto find = [&](const std::string& name) { return io::value_of(tree.find_parameter(name)); };
  if (args.movement) return {find(conditioning.movement[0]), find(conditioning.movement[1])};
  const BlendSpaceDesc* space = inspection::moving_space(tree).desc;
  if (space == nullptr)
    throw UsageError("no state is a space, so no parameter takes a velocity; use --inputs, without --facing");
  const NamePair& names = space->parameters;
  if (args.trajectory.path && io::input_count(*space) == 1) return {find(names[0])};
  if (io::parameter_count(space->algorithm) == 2) return {find(names[0]), find(names[1])};
  throw UsageError(fmt::format("{} has no pair of parameters; name the velocity with --movement X,Y",
                               tree.state_count() == 0 ? "the outermost space" : "the first state that is a space"));
}

void check_facing(const ReplayArgs& args, const Conditioning& conditioning) {
  if (conditioning.following) return;
  if (args.trajectory.path) {
    throw UsageError(
        "--show facing: this space takes only a speed, so no facing is kept; leave it out, or name a velocity with "
        "--movement X,Y");
  }
  throw UsageError("--show facing needs a facing that follows the velocity: use --follow or --trajectory");
}

/// Says why an option will not do what it seems to.
void warn_of_clips(const BlendTree& tree, const ReplayArgs& args, Shown shown) {
  const auto is_still = [](const Leaf& leaf) { return leaf.velocity.x == 0 && leaf.velocity.y == 0; };
  if ((args.match_stride || shown.root) && std::ranges::all_of(tree.leaves(), is_still)) {
    warn(args.space.path, "no clip has a \"velocity\", so there is no stride to match and no root motion");
  }
  if (!shown.events) return;
  if (tree.event_names().empty()) warn(args.space.path, "no clip has \"events\" to show");
  for (const std::string& message : io::similar_event_names(tree)) warn(args.space.path, message);
}

std::vector<std::string> invalid_rules(const BlendTree& tree, const ReplayArgs& args) {
  std::vector<std::string> rules;
  if (const std::size_t states = tree.state_count(); states > 0) {
    rules.push_back(fmt::format("a state that is not from 0 to {} is ignored", states - 1));
  }
  if (args.rate) rules.emplace_back("a rate that is not within ±1e6 is taken as 1");
  return rules;
}

std::vector<io::Column> table_columns(const BlendTree& tree, const ReplayArgs& args) {
  std::vector<io::Column> columns = parameter_columns(tree);
  columns.insert(columns.begin(), {{.name = "id", .is_text = true}, {.name = "time"}});
  if (args.facing) {
    for (const std::string& name : parse_names("--facing", *args.facing)) columns.push_back({.name = name});
  }
  if (args.rate) columns.push_back({.name = *args.rate});
  return columns;
}

/// A facing of (0, 0) has no direction, and becomes invalid.
void normalize(float& x, float& y) {
  const double length = std::hypot(double{x}, double{y});
  x = length > 0 ? static_cast<float>(x / length) : NAN;
  y = length > 0 ? static_cast<float>(y / length) : NAN;
}

Recording read_recording(const BlendTree& tree, const ReplayArgs& args, const ReplayOutputs& layout) {
  const std::vector<io::Column> columns = table_columns(tree, args);
  io::TableReader table(io::LineReader::open(io::to_path(*args.inputs)), columns);
  Recording recording(table.name(), tree, {args.facing.has_value(), args.rate.has_value()}, layout.width());
  const std::size_t facing = tree.parameters().size();
  std::vector<float> values(recording.width());
  io::DoubtfulIds ids;
  while (table.next()) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = table.as_float(key_columns + i);
    if (args.facing) normalize(values[facing], values[facing + 1]);
    const std::size_t known = recording.characters();
    recording.add(table.text(0), table.as_double(1), values, table.line_number());
    if (recording.characters() > known) ids.add(table.text(0), table.line_number(), table.was_recoded());
  }
  for (const std::string& text : ids.warnings()) warn(table.name(), text);
  return recording;
}

/// The first state that the parameter moves, which is where walkers must be for a replay to show anything. 0 if there
/// is none.
std::size_t state_moved_by(const BlendTree& tree, Parameter parameter) {
  for (std::size_t state = 0; state < tree.state_count(); ++state) {
    const BlendSpaceDesc* space = tree.desc().clips[state].space.get();
    if (space != nullptr && io::reads_parameter(*space, tree.parameters()[parameter.index])) return state;
  }
  return 0;
}

void note_parameters(const BlendTree& tree, std::span<const Parameter> movement, std::size_t state) {
  const auto name = [&](std::size_t i) { return io::excerpt(tree.parameters()[movement[i].index]); };
  std::string text = movement.size() == 1
                         ? name(0) + " gets the speed"
                         : fmt::format("{} and {} get the velocity to the right and forward", name(0), name(1));
  const bool has_state = tree.state_count() > 0 && std::ranges::count(movement, 0U, &Parameter::index) == 0;
  if (has_state) text += "; everyone is in " + state_label(tree.desc(), state);
  if (tree.parameters().size() > movement.size() + (has_state ? 1 : 0)) text += "; the other parameters are 0";
  note(text);
}

/// With one `movement` parameter it gets the speed, and with two they get the velocity.
Recording read_walkers(const BlendTree& tree, const ReplayArgs& args, const ReplayOutputs& layout,
                       std::span<const Parameter> movement, const Conditioning& conditioning) {
  io::Trajectories walkers = load_trajectories(args.trajectory, args.rate.value_or(""));
  const std::size_t state = state_moved_by(tree, movement[0]);
  note_parameters(tree, movement, state);
  if (movement.size() == 1) {  // The crowd scales only a velocity that it makes local.
    for (io::Trajectories::Sample& sample : walkers.samples) {
      sample.vx *= conditioning.unit_scale;
      sample.vy *= conditioning.unit_scale;
    }
  }
  const bool is_oriented = conditioning.following && !args.follow && has_facings(walkers);
  if (is_oriented) {
    note("people face as the file says; --follow makes them face the way that they go");
    complete_facings(walkers, *conditioning.following);
  }
  Recording recording(walkers.source, tree, {is_oriented, args.rate.has_value()}, layout.width());
  add_samples(walkers, movement, state, recording);
  return recording;
}

void write_rows(const Recording& recording, const ReplayOutputs& layout, std::span<const float> outputs,
                io::OutputFile& file) {
  io::CsvWriter csv(file);
  for (const std::string& label : layout.labels()) csv.text(label);
  csv.end_row();
  Progress progress("writing", recording.rows().size());
  for (const Recording::Row& row : recording.rows()) {
    progress.reach(&row - recording.rows().data());
    csv.identifier(recording.id(row.character));
    csv.number(row.time);
    layout.write(outputs.first(layout.width()), csv);
    csv.end_row();
    outputs = outputs.subspan(layout.width());
  }
  csv.commit();
}

}  // namespace

void run_replay(const ReplayArgs& args) {
  check_files(args.space.path, args.inputs ? args.inputs : args.trajectory.path, args.output);
  const Shown shown = args.show ? parse_shown(*args.show) : Shown();
  CrowdDesc desc = parse_crowd(args, shown);
  const BlendTree tree = load_tree(args.space);
  desc.kernel = choose_kernel(args.kernel, tree);
  const std::vector<Parameter> movement = movement_of(tree, args, desc.conditioning);
  if (movement.size() == 1) desc.conditioning.following.reset();
  if (shown.facing) check_facing(args, desc.conditioning);
  Crowd crowd = create_crowd(tree, desc);
  warn_of_clips(tree, args, shown);
  io::OutputFile file(io::to_path(args.output));
  const ReplayOutputs layout(tree, shown);
  const Recording recording =
      args.inputs ? read_recording(tree, args, layout) : read_walkers(tree, args, layout, movement, desc.conditioning);
  if (recording.extras().facing && desc.conditioning.following) {  // Only the file could tell that it has facings.
    desc.conditioning.following.reset();
    crowd = create_crowd(tree, desc);
  }
  std::vector<float> outputs;
  with_threads(args.threads, [&] { outputs = replay_rows(recording, crowd, movement, layout); });
  write_rows(recording, layout, outputs, file);
  warn_of_invalid(recording.source(), recording.invalid_rows(), invalid_rules(tree, args));
  if (args.trajectory.path) fmt::print(stderr, "{}", summarize(tree, recording, layout, outputs));
}

}  // namespace crowdblend::cli
