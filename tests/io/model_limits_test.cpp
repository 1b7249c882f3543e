// Models at the edge of what can be read, measured and written.
#include <tiny_gltf.h>

#include <cmath>

#include "src/io/gait/study.hpp"
#include "src/io/text/failure.hpp"
#include "src/tools/animate/crowd_file.hpp"
#include "src/tools/measure/measure.hpp"
#include "tests/io/scratch.hpp"
#include "tests/io/small_model.hpp"
#include "tests/support/catch.hpp"

namespace model_limits_test {
namespace {

namespace io = crowdblend::io;

io::ModelData read(const SmallModel& small) { return io::parse_model(small.glb(), "m.glb"); }

void add_track(SmallModel& small, int node, const char* path, const std::vector<float>& times,
               const std::vector<float>& values, const char* interpolation = "LINEAR") {
  const std::size_t input = small.add(times, "SCALAR", times.size());
  const std::size_t output = small.add(values, "VEC3", values.size() / 3);
  nlohmann::json& clip = small.json["animations"][0];
  clip["channels"].push_back({{"sampler", clip["samplers"].size()}, {"target", {{"node", node}, {"path", path}}}});
  clip["samplers"].push_back({{"input", input}, {"output", output}, {"interpolation", interpolation}});
}

/// Three rigid triangles. In 12 keys, each foot goes back along the ground by 0.6 and returns above it.
SmallModel walker(float seconds, const char* interpolation = "LINEAR") {
  SmallModel small;
  small.json.erase("skins");
  small.json["nodes"] = nlohmann::json::parse(R"([{"name": "hips", "mesh": 0, "children": [1, 2]},
                                                  {"name": "left", "mesh": 1}, {"name": "right", "mesh": 1}])");
  small.json["meshes"].clear();
  for (const float y : {1.6f, 0.0f}) {
    const std::size_t places = small.add<float>({0, y, 0, 0, y, 0.1f, 0, y + 0.1f, 0}, "VEC3", 3);
    small.json["meshes"].push_back({{"primitives", {{{"attributes", {{"POSITION", places}}}}}}});
  }
  small.json["animations"][0] = {{"name", "Walk"}};
  for (const int foot : {1, 2}) {
    std::vector<float> times;
    std::vector<float> places;
    for (int key = 0; key <= 12; ++key) {
      const int phase = (key + 6 * foot) % 12;
      times.push_back(seconds * static_cast<float>(key) / 12);
      places.insert(places.end(),
                    {foot == 1 ? 0.1f : -0.1f, phase > 6 ? 0.1f : 0, 0.1f * static_cast<float>(std::abs(phase - 6))});
    }
    add_track(small, foot, "translation", times, places, interpolation);
  }
  return small;
}

TEST_CASE("stepped keys give the right speed at any rate") {
  const float seconds = GENERATE(0.25f, 0.5f, 1.0f, 1.5f);
  CHECK(io::study_clip(read(walker(seconds, "STEP")), 0).speed() == Approx(1.2 / seconds).epsilon(0.01));
}

TEST_CASE("a gait whose speed a float cannot square is refused") {
  const float seconds = GENERATE(1e-20f, 1e-42f);
  CHECK_THROWS_WITH(io::study_clip(read(walker(seconds)), 0), has_text("a gait must be from 1e-12 to 1e12"));
}

TEST_CASE("a body that drops far for a moment has no negative height") {
  SmallModel small = walker(1);
  add_track(small, 0, "translation", {0, 0.45f, 0.5f, 0.55f, 1}, {0, 0, 0, 0, 0, 0, 0, -1e4f, 0, 0, 0, 0, 0, 0, 0});
  CHECK(io::study_clip(read(small), 0).height == 0);
}

TEST_CASE("names have at most 1024 bytes") {
  const std::string list = GENERATE("nodes", "meshes", "animations");
  SmallModel small;
  small.json[list][0]["name"] = std::string(1024, 'a');
  CHECK(read(small).parts.size() == 1);
  small.json[list][0]["name"] = std::string(1025, 'a');
  CHECK_THROWS_WITH(read(small), "m.glb: more than the limit of 1024 bytes in " + list + "[0].name");
}

TEST_CASE("a vertex has at most 16 sets of joints") {
  SmallModel small;
  const auto add_set = [&](int set) {
    nlohmann::json& attributes = small.json["meshes"][0]["primitives"][0]["attributes"];
    attributes["JOINTS_" + std::to_string(set)] = 1;
    attributes["WEIGHTS_" + std::to_string(set)] = 2;
  };
  for (int set = 1; set < 16; ++set) add_set(set);
  CHECK(read(small).outline[0].size() == 16);
  add_set(16);
  CHECK_THROWS_WITH(read(small), has_text("limit of 16 sets of joints and weights in meshes[0].primitives[0]"));
}

/// Writes one person who goes at 1 m/s, with `stray` added to the first number of their pose.
void write_crowd(const SmallModel& small, const std::filesystem::path& path, float stray = 0) {
  const crowdblend::Model model = io::finish_model(read(small), {});
  const io::ModelData& data = io::inside_of(model).data;
  const auto tree = io::value_of(crowdblend::BlendTree::build(io::measure_model(model).space));
  const io::Figure figure = io::make_figure(model, tree, 1, 1);
  const io::Trajectories people{.ids = {"1"}, .samples = {{0, 0, 0, 1, 0, 0, 1, 1}, {1, 1, 0, 1, 0, 0, 1, 2}}};
  const io::Timetable table = io::make_timetable(people, {});
  const io::Steering steering{.ahead = io::value_of(tree.find_parameter("ahead"))};
  io::OutputFile out(path);
  std::vector<io::Motion> motions = io::walk_crowd(data, figure, steering, table, [](std::size_t) {});
  motions[0].channels[0][0] += stray;
  io::write_crowd_file(data, figure, table, std::move(motions), out);
  out.commit(io::OutputFile::Wait::no);
}

TEST_CASE("a crowd is not written with numbers that could not be read again") {
  SmallModel small = walker(1);
  // The spline passes 1e12 along x, where the triangle has no width for measuring to see.
  add_track(small, 1, "scale", {0, 1}, {0, 0, 0, 9e11f, 1, 1, 9e11f, 0, 0, -9e11f, 0, 0, 9e11f, 1, 1, 0, 0, 0},
            "CUBICSPLINE");
  const Scratch scratch;
  CHECK_THROWS_WITH(write_crowd(small, scratch.path("crowd.glb")), has_text("is moved or scaled by more than 1e12"));
  CHECK_THROWS_WITH(write_crowd(walker(1), scratch.path("crowd.glb"), 9e11f), has_text("by more than 1e+11"));
}

TEST_CASE("a texture with nothing in it is still written as an object") {
  SmallModel small = walker(1);
  small.json["textures"] = nlohmann::json::parse("[{}]");
  const Scratch scratch;
  write_crowd(small, scratch.path("crowd.glb"));
  CHECK(io::read_model(scratch.path("crowd.glb")).file->textures.size() == 1);
}

TEST_CASE("a mesh that the asked height would stretch past the limit of a file is refused") {
  SmallModel small = walker(1);
  small.json["meshes"][0]["primitives"][0]["attributes"]["POSITION"] =
      small.add<float>({0, 1.7f, 0, 5e10f, 1.7f, 0, -5e10f, 1.7f, 0}, "VEC3", 3);
  CHECK(io::study_clip(io::inside_of(io::finish_model(read(small), {})).data, 0).moves());
  CHECK_THROWS_WITH(io::study_clip(io::inside_of(io::finish_model(read(small), {.height = 100})).data, 0),
                    "m.glb: node 0 is moved or scaled by more than 1e+11");
}

}  // namespace
}  // namespace model_limits_test
