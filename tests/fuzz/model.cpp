// Any bytes as a glTF model. Each step either refuses it with a Failure or keeps its promises: reading, baking,
// measuring, and walking it into a crowd file that can be read again.
#include "src/io/model/model.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <utility>

#include "src/io/model/names.hpp"
#include "src/io/model/posing.hpp"
#include "src/io/text/failure.hpp"
#include "src/tools/animate/crowd_file.hpp"
#include "src/tools/animate/slide.hpp"
#include "src/tools/measure/measure.hpp"

namespace model_fuzzing {
namespace {

using namespace crowdblend;

/// How many runs got through each step. It is printed at the end, since a run that is refused at once tests little.
struct Tally {
  std::size_t runs = 0;
  std::size_t read = 0;
  std::size_t baked = 0;
  std::size_t written = 0;

  ~Tally() { std::fprintf(stderr, "of %zu runs: %zu read, %zu baked, %zu written\n", runs, read, baked, written); }
} tally;

void require(bool holds, const std::string& promise) {
  if (holds) return;
  std::fprintf(stderr, "broken: %s\n", promise.c_str());
  std::abort();
}

bool is_finite(std::span<const float> numbers) {
  return std::ranges::all_of(numbers, [](float number) { return std::isfinite(number); });
}

void check_pose(const std::vector<io::Transform>& pose) {
  for (const io::Transform& transform : pose) {
    float squared = 0;
    for (const float component : transform.rotation) squared += component * component;
    require(std::abs(squared - 1) < 1e-4f, "rotations are of unit length");
    require(is_finite(transform.translation) && is_finite(transform.scale), "poses are finite");
  }
}

void check_data(const io::ModelData& model) {
  require(model.body_vertices > 0 && model.body_vertices <= model.outline.size(), "there is a body");
  for (std::size_t i = 0; i < model.joints.size(); ++i)
    require(model.joints[i].parent < static_cast<int>(i), "parents come first");
  for (std::size_t i = 0; i < model.clips.size(); ++i) {
    const io::ModelClip& clip = model.clips[i];
    require(io::find_clip(model, clip.name) == i && std::isfinite(clip.duration), "clips have names and durations");
    for (const io::Track& track : clip.tracks)
      require(std::ranges::adjacent_find(track.times, std::greater_equal()) == track.times.end(), "times rise");
    for (const double part : {-1.0, 0.37, 1.0}) check_pose(io::sample_clip(model, clip, part * clip.duration));
  }
}

void check_public_calls(const Model& model, BankFormat format, bool mirror) {
  require(model.skeleton().joint_count() == model.joints().size(), "the skeleton has every joint");
  static_cast<void>(model.socket(model.joints().back().name));
  if (model.clips().empty()) return;
  BlendSpaceDesc space{.name = "one", .algorithm = Algorithm::states, .parameters = {"state", ""}};
  space.clips.push_back({.name = model.clips().back().name, .duration = 1});
  space.clips[0].mirror = mirror;
  const Result<ClipBank> bank = model.bake(io::value_of(BlendTree::build(space)), {.format = format});
  if (!bank) return;
  require(bank->joint_count() == model.joints().size(), "the bank has every joint");
  ++tally.baked;
}

/// One person, who goes at 1 m/s for four keys.
const io::Timetable& short_walk() {
  static const io::Trajectories walkers{.ids = {"1"},
                                        .samples = {{0, 0, 0, 1, 0, 0, 1, 1}, {0.3, 0.3, 0, 1, 0, 0, 1, 2}}};
  static const io::Timetable table = io::make_timetable(walkers, {.key_rate = 10});
  return table;
}

std::string crowd_file_of(const io::ModelData& model, const io::Figure& figure, std::vector<io::Motion> motions) {
  static const std::filesystem::path path = io::temporary_path_in(std::filesystem::temp_directory_path());
  io::OutputFile out(path);
  std::string bytes(io::write_crowd_file(model, figure, short_walk(), std::move(motions), out), '\0');
  out.commit(io::OutputFile::Wait::no);
  std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  std::filesystem::remove(path);
  return bytes;
}

void check_crowd(const Model& model, const BlendTree& tree) {
  const io::ModelData& data = io::inside_of(model).data;
  if (data.parts.empty()) return;
  const io::Figure figure = io::make_figure(model, tree, 1, 1);
  const io::Steering steering{.right = *tree.find_parameter("right"), .ahead = *tree.find_parameter("ahead")};
  std::vector<io::Motion> motions = io::walk_crowd(data, figure, steering, short_walk(), [](std::size_t) {});
  static_cast<void>(io::judge_footwork(data, figure, short_walk(), motions));
  const std::string bytes = crowd_file_of(data, figure, std::move(motions));
  ++tally.written;
  const auto crowd = io::as_result([&] { return io::parse_model(bytes, "crowd"); });
  if (!crowd) require(false, crowd.error().message);
  require(crowd->clips.size() == 1 && crowd->parts.size() == data.parts.size(), "the crowd has its clip and meshes");
}

void check_measuring(const Model& model, const io::MeasureOptions& options) {
  const io::Measurement measured = io::measure_model(model, options);
  for (const io::MeasuredClip& clip : measured.clips)
    require(std::isfinite(clip.speed()) && std::isfinite(clip.duration), "measures are finite");
  check_crowd(model, io::value_of(BlendTree::build(measured.space)));
}

/// The options come from a hash of the bytes, so that an input stays an ordinary file.
void check_model(std::string_view bytes) {
  io::ModelData data = io::parse_model(bytes, "file");
  ++tally.read;
  std::size_t hash = std::hash<std::string_view>()(bytes);
  const auto one_in = [&](std::size_t count) { return std::exchange(hash, hash / count) % count == 0; };
  if (one_in(8)) io::add_clips(data, io::ModelData(data), "again");
  check_data(data);

  ModelOptions options;
  if (one_in(2)) options.height = 1.75f;
  if (one_in(8)) options.facing = 1;
  std::vector<std::string> feet;
  if (one_in(8)) feet = {"leg.L", "leg.R"};
  const Model model = io::finish_model(std::move(data), options, feet);
  const BankFormat format = one_in(2) ? BankFormat::exact : BankFormat::compact;
  check_public_calls(model, format, one_in(2));

  io::MeasureOptions measuring;
  if (one_in(4)) {
    for (const Model::Clip& clip : model.clips()) measuring.clips.push_back(clip.name);
  }
  check_measuring(model, measuring);
}

}  // namespace
}  // namespace model_fuzzing

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ++model_fuzzing::tally.runs;
  try {
    model_fuzzing::check_model({reinterpret_cast<const char*>(data), size});
  } catch (const crowdblend::io::Failure&) {
    return 0;
  }
  return 0;
}
