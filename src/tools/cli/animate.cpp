// crowdblend animate
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/inspection.hpp"
#include "src/io/space_file/space_inputs.hpp"
#include "src/io/text/failure.hpp"
#include "src/io/text/system.hpp"
#include "src/tools/animate/crowd_file.hpp"
#include "src/tools/animate/slide.hpp"
#include "src/tools/cli/common.hpp"
#include "src/tools/cli/progress.hpp"
#include "src/tools/cli/trajectories.hpp"

namespace crowdblend::cli {
namespace {

constexpr double megabyte = 1e6;
/// A browser needs several times a file's size to open it.
constexpr double largest_crowd_file = 250 * megabyte;

std::optional<double> parse_within(std::string_view option, const std::optional<std::string>& text, double least,
                                   double most) {
  if (!text) return std::nullopt;
  const auto value = io::parse_number<double>(*text);
  if (value && *value >= least && *value <= most) return value;
  throw UsageError(
      fmt::format("{}: expected a number from {:g} to {:g}, not {}", option, least, most, io::excerpt(*text)));
}

io::Stretch parse_stretch(const AnimateArgs& args) {
  constexpr double latest = 1e15;
  io::Stretch stretch;
  stretch.from = parse_within("--from", args.from, -latest, latest).value_or(stretch.from);
  stretch.to = parse_within("--to", args.to, -latest, latest).value_or(stretch.to);
  stretch.key_rate = parse_within("--key-rate", args.key_rate, 10, 120).value_or(stretch.key_rate);
  if (stretch.to <= stretch.from) throw UsageError("--to must be later than --from");
  return stretch;
}

void check_crowd_output(const AnimateArgs& args) {
  check_files(args.model, args.trajectory.path, args.output);
  check_files(args.space.path, args.trajectory.path, args.output);
  if (io::fold_name(args.output).ends_with(".gltf"))
    throw UsageError("-o: the crowd is written as binary glTF, so name the file .glb");
}

io::Figure load_figure(const io::Model& model, const AnimateArgs& args, std::optional<double> height) {
  if (!args.space.path.empty()) {
    const BlendTree tree = load_tree(args.space);
    if (std::ranges::all_of(tree.leaves(), [](const Leaf& leaf) { return leaf.velocity == Vec2(); }))
      warn(args.space.path, "no clip has a \"velocity\", so feet will slide; `crowdblend measure` finds them");
    return io::make_figure(model, tree, io::find_feet(model, args.feet), height);
  }
  const io::Measurement measured = io::measure_model(model, {.clips = args.clips, .feet = args.feet});
  std::string names;
  for (const io::MeasuredClip& clip : measured.clips)
    names += (names.empty() ? "" : ", ") + model.clips[clip.clip].name;
  note("playing " + names);
  for (const std::string& text : measured.notes) note(text);
  return io::make_figure(model, io::value_of(BlendTree::build(measured.space)), measured.feet, height);
}

void warn_of_height(const io::Model& model) {
  const float height = model.top - model.bottom;
  if (height >= 0.5f && height <= 3) return;
  warn(model.source, fmt::format("the model is {:.3g} m tall; --height 1.75 makes it the size of a person", height));
}

/// As in `replay`: the first blend space takes the movement, and everyone is in its state.
io::Steering steering_of(const BlendTree& tree, const std::string& source) {
  const inspection::MovingSpace moving = inspection::moving_space(tree);
  const BlendSpaceDesc* space = moving.desc;
  const std::size_t count = space == nullptr ? 0 : io::parameter_count(space->algorithm);
  if (count == 0) {
    throw io::Failure(ErrorCode::unsupported,
                      source + ": neither the outermost space nor a state of it takes a speed or a velocity");
  }
  const auto find = [&](std::size_t axis) { return io::value_of(tree.find_parameter(space->parameters[axis])); };
  io::Steering steering{.ahead = find(count - 1)};
  if (find(0) != steering.ahead) steering.right = find(0);
  steering.state = moving.state;
  return steering;
}

void check_crowd_size(double bytes, const std::string& output) {
  if (bytes <= largest_crowd_file) return;
  throw io::Failure(
      ErrorCode::limit_exceeded,
      fmt::format("{} would be about {:.0f} MB, and the limit is {:.0f} MB; choose a shorter stretch with "
                  "--from and --to, or a lower --key-rate",
                  output, std::ceil(bytes / megabyte), largest_crowd_file / megabyte));
}

void note_shifts(const io::Timetable& table) {
  if (table.start != 0) note(fmt::format("the animation starts at the recording's {:.12g} s", table.start));
  if (table.origin_x == 0 && table.origin_y == 0) return;
  note(fmt::format(
      "the scene's origin is the recording's ({:.0f}, {:.0f}) m, as glTF's floats are too coarse that far out",
      table.origin_x, table.origin_y));
}

std::vector<io::Motion> walk_with_progress(const io::Model& model, const io::Figure& figure,
                                           const io::Steering& steering, const io::Timetable& table) {
  std::size_t poses = 0;
  for (const io::Person& person : table.people) poses += person.key_count();
  Progress progress("animating", poses, "poses");
  return io::walk_crowd(model, figure, steering, table, [&](std::size_t done) { progress.reach(done); });
}

std::string crowd_summary(const io::Timetable& table, std::size_t bytes, std::optional<double> slide) {
  const std::size_t people = table.people.size();
  const std::string size = fmt::format("{} {}, {:.1f} s, {:.1f} MB\n", people, people == 1 ? "person" : "people",
                                       table.seconds(table.last_key), static_cast<double>(bytes) / megabyte);
  if (!slide) return size + fmt::format("foot slide: not measured, as nobody reaches {} m/s\n", io::slowest_judged);
  return size + fmt::format("foot slide: {:.1f}% (the stiller toe's median speed over the walker's)\n", 100 * *slide);
}

}  // namespace

void run_animate(const AnimateArgs& args) {
  check_crowd_output(args);
  const io::Stretch stretch = parse_stretch(args);
  const std::optional<double> height = parse_within("--height", args.height, 0.01, 100);
  check_feet(args);
  io::OutputFile file(io::to_path(args.output));
  if (file.is_terminal()) throw UsageError("-o: the crowd is binary, so write it to a file or a pipe");

  io::Trajectories walkers = load_trajectories(args.trajectory);
  if (const std::size_t lost = io::drop_lost_rows(walkers); lost > 0)
    warn(walkers.source, fmt::format("left out {} row{} with no finite position", lost, lost == 1 ? "" : "s"));
  const io::Timetable table = io::make_timetable(walkers, stretch);
  note_shifts(table);

  const io::Model model = io::read_model(io::to_path(args.model));
  if (!height) warn_of_height(model);
  const io::Figure figure = load_figure(model, args, height);
  const io::Steering steering = steering_of(figure.tree, args.space.path);
  check_crowd_size(io::crowd_file_size(model, figure, table), args.output);

  std::vector<io::Motion> motions = walk_with_progress(model, figure, steering, table);
  const std::optional<double> slide = io::foot_slide(model, figure, table, motions);
  const std::size_t bytes = io::write_crowd_file(model, figure, table, std::move(motions), file);
  file.commit();
  // Where the crowd itself goes to standard output, the summary must not.
  const std::string summary = crowd_summary(table, bytes, slide);
  args.output == "-" ? fmt::print(stderr, "{}", summary) : show(summary);
}

}  // namespace crowdblend::cli
