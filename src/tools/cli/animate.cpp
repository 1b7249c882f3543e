// crowdblend animate
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "src/inspection.hpp"
#include "src/io/model/names.hpp"
#include "src/io/space_file/space_inputs.hpp"
#include "src/io/text/failure.hpp"
#include "src/io/text/system.hpp"
#include "src/tools/animate/crowd_file.hpp"
#include "src/tools/animate/slide.hpp"
#include "src/tools/cli/models.hpp"
#include "src/tools/cli/progress.hpp"
#include "src/tools/cli/trajectories.hpp"

namespace crowdblend::cli {
namespace {

constexpr double megabyte = 1e6;
/// A browser needs several times a file's size to open it.
constexpr double largest_crowd_file = 250 * megabyte;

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

/// Metres for each of the model's units.
double scale_for(const Model& model, std::optional<float> height) {
  const detail::LoadedModel& loaded = io::inside_of(model);
  const double own = loaded.stance.height;
  if (height && !(own > 1e-6))
    throw io::Failure(ErrorCode::bad_data, loaded.data.source + ": the model has no height for --height to scale");
  if (!height && (own < 0.5 || own > 3))
    warn(loaded.data.source,
         fmt::format("the model is {:.3g} m tall; --height 1.75 makes it the size of a person", own));
  return height ? *height / own : 1;
}

/// Whether the tree is what `measure --height` writes for this scale: its first gait's stride is the model's in metres.
bool is_in_metres(const BlendTree& tree, const Model& model, double scale) {
  const auto gait = std::ranges::find_if(tree.leaves(), [](const Leaf& leaf) { return leaf.velocity != Vec2(); });
  if (gait == tree.leaves().end()) return false;
  const detail::LoadedModel& loaded = io::inside_of(model);
  const io::Study study = io::study_clip(loaded.data, io::find_clip(loaded.data, gait->name), loaded.feet);
  const double ratio =
      std::hypot(gait->velocity.x, gait->velocity.y) * gait->duration / (study.speed() * study.duration);
  return std::abs(ratio / scale - 1) < std::min(0.005, std::abs(ratio - 1));
}

void note_clips(const BlendTree& tree) {
  std::vector<std::string_view> names;
  for (const Leaf& leaf : tree.leaves()) {
    if (std::ranges::count(names, leaf.name) == 0) names.emplace_back(leaf.name);
  }
  note(fmt::format("playing {}", fmt::join(names, ", ")));
}

io::Figure load_figure(const Model& model, const AnimateArgs& args, double scale) {
  if (args.space.path.empty()) {
    const io::Measurement measured = measure_or_explain(model, {.clips = args.clips});
    const BlendTree tree = io::value_of(BlendTree::build(measured.space));
    note_clips(tree);
    for (const std::string& text : measured.notes) note(text);
    return io::make_figure(model, tree, scale, scale);
  }
  const BlendTree tree = load_tree(args.space);
  if (std::ranges::all_of(tree.leaves(), [](const Leaf& leaf) { return leaf.velocity == Vec2(); }))
    warn(args.space.path, "no clip has a \"velocity\", so feet will slide; `crowdblend measure` finds them");
  note_clips(tree);
  return io::make_figure(model, tree, scale, is_in_metres(tree, model, scale) ? 1 : scale);
}

void check_meshes(const io::ModelData& model) {
  if (model.parts.empty()) {
    throw io::Failure(
        ErrorCode::bad_data,
        model.source +
            ": no mesh is skinned or carried by a joint, so the crowd would be "
            "invisible; for a file of clips alone, give a model with a mesh and name this one with --clips-from");
  }
  std::vector<std::string> rigid;
  for (const io::Part& part : model.parts) {
    if (!part.skinned) rigid.push_back(part.name.empty() ? "one with no name" : part.name);
  }
  if (!rigid.empty())
    note(fmt::format("everyone carries these rigid meshes, which --hide can leave out: {}", fmt::join(rigid, ", ")));
}

/// The slowest of the leaves that go ahead, if any does.
const Leaf* slowest_gait(const BlendTree& tree) {
  const Leaf* slowest = nullptr;
  for (const Leaf& leaf : tree.leaves()) {
    const bool goes_ahead = leaf.speed > 0 && leaf.loop == Loop::repeat && leaf.velocity.y > std::abs(leaf.velocity.x);
    if (goes_ahead && (slowest == nullptr || leaf.velocity.y * leaf.speed < slowest->velocity.y * slowest->speed))
      slowest = &leaf;
  }
  return slowest;
}

void warn_of_footwork(const std::string& source, const io::Figure& figure, const io::Footwork& footwork) {
  constexpr double least_pace = 0.5;
  constexpr double most_slide = 0.25;
  if (const Leaf* gait = slowest_gait(figure.tree)) {
    const double own = gait->velocity.y * gait->speed * figure.unit;
    if (footwork.speed < least_pace * own) {
      warn(source,
           fmt::format("{} goes at {:.2g} m/s and people mostly at {:.2g}, so it plays at {:.2f} of its speed, in slow "
                       "motion; --clips-from can add a slower walk",
                       gait->name, own, footwork.speed, footwork.speed / own));
    }
  }
  if (footwork.slide > most_slide) {
    warn(source,
         fmt::format("feet slide by {:.0f}% of the walkers' speed; the clips do not hold the ground at this pace",
                     100 * footwork.slide.value_or(0)));
  }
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

std::vector<io::Motion> walk_with_progress(const io::ModelData& model, const io::Figure& figure,
                                           const io::Steering& steering, const io::Timetable& table) {
  std::size_t poses = 0;
  for (const io::Person& person : table.people) poses += person.key_count();
  Progress progress("animating", poses, "poses");
  return io::walk_crowd(model, figure, steering, table, [&](std::size_t done) { progress.reach(done); });
}

std::string crowd_summary(const io::Timetable& table, std::size_t bytes, const std::optional<io::Footwork>& footwork) {
  const std::size_t people = table.people.size();
  const std::string size = fmt::format("{} {}, {:.1f} s, {:.1f} MB\n", people, people == 1 ? "person" : "people",
                                       table.seconds(table.last_key), static_cast<double>(bytes) / megabyte);
  if (!footwork) return size + fmt::format("foot slide: not measured, as nobody reaches {} m/s\n", io::slowest_judged);
  if (!footwork->slide) return size + "foot slide: not measured, as no clip of the model steps on two soles\n";
  return size + fmt::format("foot slide: {:.1f}% (the stiller sole's median speed over the walker's)\n",
                            100 * *footwork->slide);
}

}  // namespace

void run_animate(const AnimateArgs& args) {
  check_crowd_output(args);
  const io::Stretch stretch = parse_stretch(args);
  ModelOptions options = parse_model_options(args);
  // The node that carries a person scales them, so that a space may be in the model's own units.
  const std::optional<float> height = std::exchange(options.height, std::nullopt);
  io::OutputFile file(io::to_path(args.output));
  if (file.is_terminal()) throw UsageError("-o: the crowd is binary, so write it to a file or a pipe");

  io::Trajectories walkers = load_trajectories(args.trajectory);
  if (const std::size_t lost = io::drop_lost_rows(walkers); lost > 0)
    warn(walkers.source, fmt::format("left out {} row{} with no finite position", lost, lost == 1 ? "" : "s"));
  const io::Timetable table = io::make_timetable(walkers, stretch);
  note_shifts(table);

  const Model character = load_model(args, options);
  const io::ModelData& model = io::inside_of(character).data;
  check_meshes(model);
  const io::Figure figure = load_figure(character, args, scale_for(character, height));
  const io::Steering steering = steering_of(figure.tree, args.space.path);
  check_crowd_size(io::crowd_file_size(model, figure, table), args.output);

  std::vector<io::Motion> motions = walk_with_progress(model, figure, steering, table);
  const std::optional<io::Footwork> footwork = io::judge_footwork(model, figure, table, motions);
  if (footwork) warn_of_footwork(model.source, figure, *footwork);
  const std::size_t bytes = io::write_crowd_file(model, figure, table, std::move(motions), file);
  file.commit();
  // Where the crowd itself goes to standard output, the summary must not.
  const std::string summary = crowd_summary(table, bytes, footwork);
  args.output == "-" ? fmt::print(stderr, "{}", summary) : show(summary);
}

}  // namespace crowdblend::cli
