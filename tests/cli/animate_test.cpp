// animate, judged by reading back what it writes.
#include <tiny_gltf.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "src/io/model/posing.hpp"
#include "tests/cli/shell.hpp"
#include "tests/io/mannequin.hpp"

namespace {

namespace io = crowdblend::io;

/// Rows of one person, 25 a second, from `first` to `last` seconds.
std::string rows_along(int id, double first, double last, const std::function<std::array<double, 2>(double)>& place) {
  std::string rows;
  for (int frame = 0; first + frame / 25.0 < last + 1e-3; ++frame) {
    const auto [x, y] = place(frame / 25.0);
    rows += std::to_string(id) + ' ' + std::to_string(first + frame / 25.0) + ' ' + std::to_string(x) + ' ' +
            std::to_string(y) + '\n';
  }
  return rows;
}

std::string straight_rows(int id, double first, double last, double speed, double x = 0, double y = 0) {
  return rows_along(id, first, last, [&](double time) { return std::array{x + speed * time, y}; });
}

struct Placed {
  double x = 0, y = 0, z = 0;
  /// Where its +Z points, with the length of its scale.
  double ahead_x = 0, ahead_z = 0;

  double size() const { return std::hypot(ahead_x, ahead_z); }
  double way_to(const Placed& other) const { return std::hypot(other.x - x, other.z - z); }
};

class Animator : public Shell {
 public:
  Outcome try_animate(const std::string& options) const {
    return run("animate '" + model + "' -o crowd.glb " + options);
  }

  Outcome try_rows(const std::string& rows, const std::string& options = "") const {
    write("t.txt", "id time x y\n" + rows);
    return try_animate("--trajectory t.txt " + options);
  }

  Outcome load(const Outcome& outcome) {
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    crowd = io::read_model(path("crowd.glb"));
    REQUIRE(crowd.clips.size() == 1);
    return outcome;
  }

  Outcome animate(const std::string& rows, const std::string& options = "") { return load(try_rows(rows, options)); }

  /// A person's joint or, with no name, the node that carries them.
  Placed at(double time, int id, const std::string& joint = "") const {
    const std::string carrier = "person " + std::to_string(id);
    const auto is_wanted = [&](const io::Joint& candidate) {
      const io::Joint* top = &candidate;
      while (top->parent >= 0) top = &crowd.joints.begin()[top->parent];
      return top->name == carrier && candidate.name == (joint.empty() ? carrier : joint);
    };
    const auto found = std::ranges::find_if(crowd.joints, is_wanted);
    REQUIRE(found != crowd.joints.end());
    const io::Affine map =
        io::to_scene(crowd.joints, io::sample_clip(crowd, crowd.clips[0], time)).begin()[found - crowd.joints.begin()];
    return {map[0][3], map[1][3], map[2][3], map[0][2], map[2][2]};
  }

  /// Of person 1, sampled out of time with the keys.
  double slide(double speed) const {
    constexpr double step = 0.037;
    std::vector<double> speeds;
    for (int i = 0; i < 80; ++i) {
      const auto way = [&](const char* toe) { return at(i * step, 1, toe).way_to(at((i + 1) * step, 1, toe)); };
      speeds.push_back(std::min(way("left_toe"), way("right_toe")) / step);
    }
    std::ranges::sort(speeds);
    return speeds[speeds.size() / 2] / speed;
  }

  /// One clip at every speed.
  void write_walk_space(const std::string& fields) const {
    write("walk.json", R"({"algorithm": "linear", "clips": [{"position": 0, )" + fields + "}]}");
  }

  /// From now on, animates a changed copy of the mannequin.
  void change_model(const std::function<void(tinygltf::Model&)>& change) {
    model = mannequins::changed_file(*this, "changed.glb", change);
  }

  std::string model = CROWDBLEND_EXAMPLES "/mannequin.glb";
  io::ModelData crowd;
};

using mannequins::node_named;

/// A rigid copy of the first mesh, which is put in `siblings`.
void add_rigid_mesh(tinygltf::Model& file, const std::string& name, std::vector<int>& siblings) {
  siblings.push_back(static_cast<int>(file.nodes.size()));
  tinygltf::Node& node = file.nodes.emplace_back();
  node.name = name;
  node.mesh = 0;
  node.translation = {0, 0.5, 0};
}

double printed_slide(const Outcome& outcome) {
  const std::string label = "foot slide: ";
  return std::stod(outcome.out.substr(outcome.out.find(label) + label.size())) / 100;
}

}  // namespace

TEST_CASE_METHOD(Animator, "the example's walkers go where their rows do, and face that way") {
  CHECK_THAT(load(try_animate("--trajectory '" CROWDBLEND_EXAMPLES "/walkers.txt'")).out, has_text("3 people, 3.8 s"));
  CHECK(at(1, 1).way_to({.x = 1.35}) < 0.01);
  CHECK(at(1, 1).ahead_x > 0.99);
  CHECK(at(0.4, 2).way_to({.x = 4.56, .z = -1}) < 0.05);
  CHECK(at(0.4, 2).ahead_x < -0.95);
  CHECK(at(3.6, 2).ahead_x > 0.9);
  CHECK(at(3.8, 3).way_to({.x = 2, .z = 0.35}) < 0.05);
  CHECK(at(3.8, 3).ahead_z < -0.99);
  CHECK(at(0.9, 3).size() == 0);
  CHECK(at(1, 3).size() > 0.99);

  const tinygltf::Model& file = *crowd.file;
  CHECK(file.meshes.size() == io::read_model(CROWDBLEND_EXAMPLES "/mannequin.glb").file->meshes.size());
  REQUIRE(file.skins.size() == 3);
  CHECK(file.skins[0].inverseBindMatrices == file.skins[2].inverseBindMatrices);
}

TEST_CASE_METHOD(Animator, "feet hold the ground at any speed and height", "[heavy]") {
  const double speed = GENERATE(0.8, 1.35, 3.2);
  const double height = GENERATE(1.75, 1.5);
  CAPTURE(speed, height);
  const Outcome outcome = animate(straight_rows(1, 0, 3, speed), "--height " + std::to_string(height));
  CHECK(std::abs(at(0, 1).size() - height / 1.75) < 0.01);
  double lowest = 1;
  for (int key = 0; key < 60; ++key) lowest = std::min(lowest, at(key / 30.0, 1, "left_toe").y);
  CHECK(std::abs(lowest - 0.025 * height / 1.75) < 0.01);
  if (speed > 2) return;  // A runner is in the air for much of the time.
  CHECK(slide(speed) < 0.05);
  CHECK(printed_slide(outcome) < 0.05);
}

TEST_CASE_METHOD(Animator, "a blend does not push a foot through the floor") {
  write("half.json", R"({"algorithm": "linear", "clips": [{"name": "idle", "position": 0, "duration": 2},
    {"name": "run", "position": 2, "duration": 0.7, "velocity": [0, 3.5]}]})");
  animate(straight_rows(1, 0, 2, 1), "--space half.json");
  double lowest = 1;
  for (int key = 0; key < 60; ++key) lowest = std::min(lowest, at(key / 30.0, 1, "left_toe").y);
  CHECK(std::abs(lowest - 0.025) < 0.002);
}

TEST_CASE_METHOD(Animator, "the slide that is printed is that of the file") {
  write_walk_space(R"("name": "walk", "velocity": [0, 2.6])");  // Twice the truth.
  const Outcome outcome = animate(straight_rows(1, 0, 3, 1.3), "--space walk.json");
  CHECK(std::abs(slide(1.3) - 0.5) < 0.03);
  CHECK(std::abs(printed_slide(outcome) - 0.5) < 0.03);
}

TEST_CASE_METHOD(Animator, "a mirrored leaf plays its clip with left and right exchanged") {
  const std::string rows = straight_rows(1, 0, 1, 0);  // Standing at the origin, facing +Z.
  write_walk_space(R"("name": "strafe_left")");
  animate(rows, "--space walk.json");
  const Placed left = at(0.3, 1, "left_toe");
  REQUIRE(std::abs(left.x + at(0.3, 1, "right_toe").x) + std::abs(left.y - at(0.3, 1, "right_toe").y) > 0.02);
  write_walk_space(R"("name": "strafe_left", "mirror": true)");
  animate(rows, "--space walk.json");
  CHECK(at(0.3, 1, "right_toe").way_to({.x = -left.x, .z = left.z}) < 1e-3);
  CHECK(std::abs(at(0.3, 1, "right_toe").y - left.y) < 1e-3);
}

TEST_CASE_METHOD(Animator, "a lopsided rig is not mirrored") {
  change_model([](tinygltf::Model& file) { node_named(file, "left_toe").translation[0] += 0.2; });
  write_walk_space(R"("name": "walk", "mirror": true)");
  CHECK_THAT(try_rows("1 0 0 0\n", "--space walk.json").err,
             has_text("mirrors \"walk\"") && has_text("no counterpart"));
}

TEST_CASE_METHOD(Animator, "props and the copyright are kept, and scenery and its extensions are not") {
  change_model([](tinygltf::Model& file) {
    add_rigid_mesh(file, "skate", node_named(file, "left_toe").children);
    add_rigid_mesh(file, "floor", file.scenes[0].nodes);
    file.asset.copyright = "Its author";
    file.materials[0].extensions["KHR_materials_unlit"] = tinygltf::Value(tinygltf::Value::Object());
    file.extensionsUsed = {"KHR_lights_punctual", "KHR_materials_unlit"};
  });
  animate(straight_rows(1, 0, 1, 1) + straight_rows(2, 0, 1, 1));
  tinygltf::Model file = *crowd.file;
  CHECK(std::ranges::count(file.nodes, "skate", &tinygltf::Node::name) == 2);
  CHECK(std::ranges::count(file.nodes, "floor", &tinygltf::Node::name) == 0);
  const tinygltf::Node& skate = file.nodes.at(node_named(file, "left_toe").children.at(0));
  CHECK(skate.mesh == 0);
  CHECK(skate.translation == std::vector{0.0, 0.5, 0.0});
  CHECK(file.asset.copyright == "Its author");
  CHECK(file.extensionsUsed == std::vector<std::string>{"KHR_materials_unlit"});
}

TEST_CASE_METHOD(Animator, "props are listed, and those that the file or the user hides are left out") {
  change_model([](tinygltf::Model& file) {
    for (const char* name : {"sword", "shield", "stowed"})
      add_rigid_mesh(file, name, node_named(file, "left_forearm").children);
    file.nodes.back().extensions["KHR_node_visibility"] =
        tinygltf::Value(tinygltf::Value::Object{{"visible", tinygltf::Value(false)}});
  });
  const Outcome outcome = animate(straight_rows(1, 0, 1, 1), "--hide shield");
  CHECK_THAT(outcome.err, has_text("leave out: sword\n") && has_text("playing idle, walk"));
  for (const std::string name : {"sword", "shield", "stowed"})
    CHECK(std::ranges::count(crowd.file->nodes, name, &tinygltf::Node::name) == (name == "sword" ? 1 : 0));
  CHECK_THAT(try_rows("1 0 0 0\n", "--hide swrod").err, has_text("did you mean \"sword\""));
}

TEST_CASE_METHOD(Animator, "a model that is turned, sunk and in centimetres walks forward on the ground") {
  change_model([](tinygltf::Model& file) { mannequins::add_root_node(file, {0, -200, 0}, {0, 1, 0, 0}, 100); });
  std::string options = "--height 1.5";
  SECTION("measured") {}
  SECTION("by a space in its own units") {
    output("measure changed.glb -o own.json 2>&1");
    options += " --space own.json";
  }
  SECTION("by a space in metres") {
    output("measure changed.glb --height 1.5 -o metres.json 2>&1");
    options += " --space metres.json";
  }
  CHECK_THAT(animate(straight_rows(1, 0, 3, 1.1), options).err, has_text("faces -Z"));
  CHECK(slide(1.1) < 0.05);
  double lowest = 1;
  for (int key = 0; key < 60; ++key) lowest = std::min(lowest, at(key / 30.0, 1, "left_toe").y);
  CHECK(std::abs(lowest - 0.025 * 1.5 / 1.75) < 0.005);
  CHECK(at(1, 1, "left_thigh").z < at(1, 1, "right_thigh").z);  // Walking toward +X, the left is -Z.
}

TEST_CASE_METHOD(Animator, "a model of rigid parts walks, and one with no mesh is refused") {
  change_model(mannequins::make_rigid);
  CHECK(printed_slide(animate(straight_rows(1, 0, 2, 1.3))) < 0.05);
  CHECK(crowd.parts.size() == mannequins::mannequin().joints.size());
  change_model(mannequins::remove_meshes);
  CHECK_THAT(try_rows("1 0 0 0\n").err, has_text("would be invisible"));
}

TEST_CASE_METHOD(Animator, "slow motion and sliding are warned of") {
  CHECK_THAT(animate(straight_rows(1, 0, 2, 1.3)).err, !has_text("warning"));
  CHECK_THAT(animate(straight_rows(1, 0, 2, 1.3), "--clips idle,run").err, has_text("plays at 0.37 of its speed"));
  write_walk_space(R"("name": "walk", "velocity": [0, 2])");
  CHECK_THAT(animate(straight_rows(1, 0, 2, 1.3), "--space walk.json").err, has_text("feet slide by 35%"));
}

TEST_CASE_METHOD(Animator, "a clip is stretched to its leaf's duration") {
  write_walk_space(R"("name": "walk", "duration": 0.5, "velocity": [0, 2.6])");
  animate(straight_rows(1, 0, 3, 1.3), "--space walk.json");
  CHECK(slide(1.3) < 0.05);
}

TEST_CASE_METHOD(Animator, "people side by side are out of step, in the same way every time") {
  const std::string rows = straight_rows(1, 0, 2, 1.3) + straight_rows(2, 0, 2, 1.3, 0, 1);
  animate(rows);
  double apart = 0;
  for (const double time : {1.0, 1.25})
    apart = std::max(apart, std::abs(at(time, 1, "left_toe").x - at(time, 2, "left_toe").x));
  CHECK(apart > 0.2);
  const std::string first = read("crowd.glb");
  animate(rows);
  CHECK((read("crowd.glb") == first));
}

TEST_CASE_METHOD(Animator, "people appear and vanish with their rows") {
  const Outcome outcome = animate(straight_rows(1, 0, 1, 1) + straight_rows(1, 3, 4, 1, 20) + "2 2 5 5\n" +
                                  straight_rows(3, 0, 2, 1) + "3 2.04 nan 0\n" + straight_rows(3, 2.2, 5, 1, 2.2));
  CHECK_THAT(outcome.err, has_text("left out 1 row"));
  for (const double time : {0.0, 1.0, 3.0, 4.0}) CHECK(at(time, 1).size() > 0.99);
  for (const double time : {1.05, 2.0, 2.98, 4.05}) CHECK(at(time, 1).size() == 0);
  CHECK(at(3, 1).way_to({.x = 20}) < 0.01);
  CHECK(at(1.95, 2).size() + at(2.05, 2).size() == 0);
  CHECK(at(2, 2).size() > 0.99);
  CHECK(at(2, 2).way_to({.x = 5, .z = -5}) < 1e-4);
  CHECK(at(2.1, 3).size() > 0.99);
}

TEST_CASE_METHOD(Animator, "someone who sways on the spot neither turns nor jitters") {
  const auto sway = [](double time) {
    return std::array{0.05 * std::sin(5 * time) + 0.01 * std::sin(61 * time), 0.03 * std::cos(5 * time)};
  };
  animate(rows_along(1, 0, 8, sway));
  for (int key = 45; key < 195; key += 3) {
    CHECK(at(key / 30.0, 1).way_to(at((key + 1) / 30.0, 1)) * 30 < 0.05);
    CHECK(std::abs(at(key / 30.0, 1).ahead_x - at(1.5, 1).ahead_x) < 0.01);
  }
}

TEST_CASE_METHOD(Animator, "a stretch far from 0 in time and place keeps its precision") {
  const Outcome outcome = animate(straight_rows(1, 1.7e9, 1.7e9 + 8, 1.3, 500000, 5400000) + "2 1700000007 0 0\n",
                                  "--from 1700000002 --to 1700000005 --key-rate 60");
  CHECK_THAT(outcome.out, has_text("1 person, 3.0 s"));
  CHECK_THAT(outcome.err, has_text("(500000, 5400000)") && has_text("1700000002 s"));
  CHECK(crowd.clips[0].tracks[0].times.size() == 181);
  CHECK(at(0, 1).way_to({.x = 2.6}) < 1e-3);
  CHECK(slide(1.3) < 0.05);
}

TEST_CASE_METHOD(Animator, "one row is a crowd too") {
  CHECK_THAT(animate("1 7 1 2\n").out, has_text("1 person") && has_text("foot slide: not measured"));
  CHECK(at(0, 1).way_to({.x = 1, .z = -2}) < 1e-4);
}

TEST_CASE_METHOD(Animator, "what cannot be animated is refused by name, and the old file stays") {
  write("crowd.glb", "old");
  const auto refuses = [&](const std::string& rows, const std::string& options, int status, const char* cause) {
    const Outcome outcome = try_rows(rows, options);
    CAPTURE(options);
    CHECK(outcome.status == status);
    CHECK_THAT(outcome.err, has_text(cause));
    CHECK(read("crowd.glb") == "old");
  };
  const std::string walk = straight_rows(1, 0, 2, 1);
  refuses(walk, "--from 5", 1, "the rows go from 0 to 2 s");
  refuses(walk, "--from 1 --to 1", 2, "--to must be later");
  refuses(walk, "--to nan", 2, "--to: expected");
  refuses(walk, "--height 0", 2, "--height: expected");
  refuses(walk, "--key-rate 1", 2, "--key-rate: expected");
  refuses(walk, "--feet left_toe", 2, "--feet");
  refuses(walk, "--clips idle,wakl", 1, "\"walk\"");
  refuses(walk, "--clips idle --space s.json", 2, "excludes");
  refuses(walk, "--space s.json", 1, "\"left\"");
  refuses("1 0 nan 0\n", "", 1, "no row has a finite position");
  refuses("1 0 0 0\n2 1e9 0 0\n", "", 1, "shorter stretch with --from and --to");
  std::string long_walks;
  for (int id = 0; id < 50; ++id) long_walks += std::to_string(id) + " 0 0 0\n" + std::to_string(id) + " 9000 900 0\n";
  refuses(long_walks, "", 1,
          "the limit is 250 MB; choose a shorter stretch with --from and --to, or a lower --key-rate");
}
