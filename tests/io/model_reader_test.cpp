// Reading glTF models, and sampling their clips.
#include <sys/stat.h>
#include <tiny_gltf.h>

#include <cmath>
#include <limits>
#include <numbers>

#include "src/io/model/names.hpp"
#include "src/io/model/posing.hpp"
#include "src/io/text/failure.hpp"
#include "tests/io/scratch.hpp"
#include "tests/io/small_model.hpp"
#include "tests/support/catch.hpp"

namespace model_reader_test {
namespace {

namespace io = crowdblend::io;
using nlohmann::json;

io::ModelData read(const SmallModel& small) { return io::parse_model(small.glb(), "m.glb"); }

io::Transform lower_at(const SmallModel& small, double time) {
  const io::ModelData model = read(small);
  return io::sample_clip(model, model.clips.at(0), time).at(1);
}

io::Bounds rest_bounds(const io::ModelData& model) {
  return io::Bounds(io::outline_in(model, io::sample_clip(model, {}, 0)));
}

auto close_to(double value) { return Catch::Matchers::WithinAbs(value, 1e-4); }

TEST_CASE("a model's joints come parents first, with the nodes above them") {
  const io::ModelData model = read({});
  REQUIRE(model.joints.size() == 3);
  CHECK(model.joints[0].name == "stand");
  CHECK(model.joints[0].parent == -1);
  CHECK(model.joints[2].node == 0);
  CHECK(model.joints[2].parent == 1);
  CHECK(model.outline.size() == 3);
  CHECK(rest_bounds(model).low.y == 0.5f);
  CHECK(rest_bounds(model).high.y == 3);
  CHECK(io::to_scene(model.joints, io::sample_clip(model, model.clips[0], 0.5))[2][1][3] == 3);
}

TEST_CASE("a model's height follows its bind matrices and every skin") {
  SmallModel small;
  small.json["nodes"].push_back({{"translation", {0, 10, 0}}});
  small.json["nodes"].push_back({{"mesh", 0}, {"skin", 1}});
  const std::vector<float> down_2{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -2, 0, 1};
  std::vector<float> matrices = down_2;
  matrices.insert(matrices.end(), down_2.begin(), down_2.end());
  small.json["skins"].push_back({{"joints", {1, 4}}, {"inverseBindMatrices", small.add(matrices, "MAT4", 2)}});
  const io::ModelData model = read(small);
  CHECK(model.joints.size() == 4);
  CHECK(rest_bounds(model).low.y == -1.5f);
  CHECK(rest_bounds(model).high.y == 9);
}

TEST_CASE("a node's matrix is taken apart without changing it") {
  const auto matrix = GENERATE(std::vector<double>{0, 2, 0, 0, -3, 0, 0, 0, 0, 0, 4, 0, 5, 6, 7, 1},
                               std::vector<double>{1, 0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1},
                               std::vector<double>{0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1});
  SmallModel small;
  small.json["nodes"][1]["matrix"] = matrix;
  const io::Affine map = io::affine_of(read(small).joints[1].rest);
  for (std::size_t i = 0; i < 12; ++i) CHECK_THAT(map[i % 3][i / 3], close_to(matrix[i / 3 * 4 + i % 3]));
}

TEST_CASE("keys are interpolated as their sampler says") {
  SmallModel small;
  SECTION("linear, and held outside the clip") {
    CHECK(lower_at(small, 0.5).translation[1] == 1);
    CHECK(lower_at(small, -1).translation[1] == 0);
    CHECK(lower_at(small, 9).translation[1] == 4);
  }
  SECTION("step") {
    small.sampler()["interpolation"] = "STEP";
    CHECK(lower_at(small, 1.99).translation[1] == 0);
    CHECK(lower_at(small, 2).translation[1] == 4);
  }
  SECTION("a spline that follows t + t^3") {
    small.sampler()["interpolation"] = "CUBICSPLINE";
    small.sampler()["output"] = small.add<float>({0, 9, 0, 0, 0, 0, 0, 1, 0, 0, 13, 0, 0, 10, 0, 0, 9, 0}, "VEC3", 6);
    CHECK_THAT(lower_at(small, 0.5).translation[1], close_to(0.625));
  }
  SECTION("a rotation turns evenly the short way, from quantised keys") {
    small.target()["path"] = "rotation";
    const auto keys = small.add<std::int16_t>({0, 0, 0, 32767, 0, -23170, 0, -23170}, "VEC4", 2, SmallModel::short_int);
    small.json["accessors"][keys]["normalized"] = true;
    small.sampler()["output"] = keys;
    CHECK_THAT(lower_at(small, 0.5).rotation[1], close_to(std::sin(std::numbers::pi / 16)));
    CHECK_THAT(lower_at(small, 0.5).rotation[3], close_to(std::cos(std::numbers::pi / 16)));
  }
  SECTION("a spline from a rotation to its negative stays a rotation") {
    small.target()["path"] = "rotation";
    std::vector<float> values(24);
    values[7] = 1;
    values[19] = -1;
    small.sampler().update({{"interpolation", "CUBICSPLINE"}, {"output", small.add(values, "VEC4", 6)}});
    CHECK(std::abs(lower_at(small, 1).rotation[3]) == 1);
  }
  SECTION("keys that start late") {
    small.sampler()["input"] = small.add<float>({1, 3}, "SCALAR", 2);
    CHECK(read(small).clips[0].duration == 2);
    CHECK(lower_at(small, 0.5).translation[1] == 1);
  }
  SECTION("two keys at one time are a jump") {
    small.sampler()["input"] = small.add<float>({0, 1, 1}, "SCALAR", 3);
    small.sampler()["output"] = small.add<float>({0, 0, 0, 0, 2, 0, 0, 7, 0}, "VEC3", 3);
    const std::vector<float> times = read(small).clips[0].tracks[0].times;
    CHECK(times[1] < times[2]);
    CHECK(lower_at(small, 0.5).translation[1] == 1);
    CHECK(lower_at(small, 1.001).translation[1] == 7);
  }
}

TEST_CASE("accessors are read in every layout") {
  SmallModel small;
  SECTION("strided") {
    const auto keys = small.add<float>({9, 0, 0, 0, 9, 0, 8, 0}, "VEC3", 2);
    small.json["accessors"][keys]["byteOffset"] = 4;
    small.json["bufferViews"].back()["byteStride"] = 16;
    small.sampler()["output"] = keys;
    CHECK(lower_at(small, 1).translation == std::array<float, 3>{0, 4, 0});
  }
  SECTION("normalised") {
    const auto keys = small.add<std::int8_t>({-128, 127, 0, 0, 0, 0}, "VEC3", 2, SmallModel::byte);
    small.json["accessors"][keys]["normalized"] = true;
    small.sampler()["output"] = keys;
    CHECK(lower_at(small, 0).translation == std::array<float, 3>{-1, 1, 0});
  }
  SECTION("sparse, over a view or over zeros") {
    const auto indices = small.add_view<std::uint16_t>({0});
    const auto values = small.add_view<float>({0, 6, 0});
    small.json["accessors"][4]["sparse"] = {
        {"count", 1},
        {"indices", {{"bufferView", indices}, {"componentType", SmallModel::unsigned_short}}},
        {"values", {{"bufferView", values}}}};
    CHECK(lower_at(small, 1).translation[1] == 5);
    small.json["accessors"][4].erase("bufferView");
    CHECK(lower_at(small, 1).translation[1] == 3);
    small.json["accessors"][4]["sparse"]["indices"]["bufferView"] = small.add_view<std::uint16_t>({2});
    CHECK_THROWS_WITH(read(small), has_text("accessors[4].sparse.indices has 2, which is out of range"));
  }
  SECTION("with whole numbers written as decimals") {
    small.json["accessors"][4]["bufferView"] = 4.0;
    CHECK(lower_at(small, 1).translation[1] == 2);
  }
}

TEST_CASE("clips get distinct names, and an unknown one a suggestion") {
  SmallModel small;
  const json rise = small.json["animations"][0];
  small.json["animations"] = {rise, rise, rise};
  small.json["animations"][2].erase("name");
  const io::ModelData model = read(small);
  CHECK(io::find_clip(model, "Rise_2") == 1);
  CHECK(io::find_clip(model, "animation_2") == 2);
  CHECK_THROWS_WITH(io::find_clip(model, "Rose"), has_text("m.glb: there is no clip") && has_text("mean \"Rise\""));
  small.json.erase("animations");
  CHECK_THROWS_WITH(io::find_clip(read(small), "Rise"), has_text("no animations"));
}

TEST_CASE("channels that move no joint are passed over") {
  SmallModel small;
  small.target() = GENERATE(json{{"node", 3}, {"path", "translation"}}, json{{"node", 1}, {"path", "weights"}},
                            json{{"path", "pointer"}});
  small.json["extensionsRequired"] = {"KHR_texture_transform", "KHR_mesh_quantization"};
  CHECK(read(small).clips.at(0).tracks.empty());
}

TEST_CASE("an inconsistent model is refused with the place and the cause") {
  const auto [place, value, message] = GENERATE(table<std::string, std::string, std::string>({
      {"/asset/version", R"("1.0")", "only 2 can be read"},
      {"/extensionsRequired", R"(["KHR_draco_mesh_compression"])", "the extension \"KHR_draco_mesh_compression\""},
      {"/extensionsRequired", R"(["EXT_meshopt_compression"])", "the extension \"EXT_meshopt_compression\""},
      {"/buffers/0/byteLength", "9999", "buffers[0]: the binary chunk is cut short"},
      {"/bufferViews/1/buffer", "1", "bufferViews[1].buffer is 1, which is out of range"},
      {"/bufferViews/4/byteLength", "28", "bufferViews[4] is out of range"},
      {"/bufferViews/4/byteOffset", "18446744073709551615", "bufferViews[4].byteOffset should be a whole number"},
      {"/bufferViews/4/byteStride", "4", "has a stride of 4"},
      {"/accessors/4/count", "3", "accessors[4] is out of range"},
      {"/accessors/4/count", "0", "accessors[4] has no elements"},
      {"/accessors/4/count", "1", "2 LINEAR keys need 2 values"},
      {"/accessors/4/byteOffset", "4", "accessors[4] is out of range"},
      {"/accessors/4/bufferView", "-1", "accessors[4].bufferView should be a whole number"},
      {"/accessors/4/componentType", "5124", "componentType is 5124"},
      {"/accessors/4/type", R"("VEC2")", "has 2 numbers in an element, and should have 3"},
      {"/accessors/2/count", "2", "\"WEIGHTS_0\" has 2 vertices"},
      {"/accessors/1/normalized", "true", "JOINTS_0: accessors[1] should hold unsigned integers"},
      {"/skins/0/joints/1", "4", "skins[0].joints[1] is 4, which is out of range"},
      {"/skins/0/joints", "[1]", "has 1, which is out of range: there are 1 joints"},
      {"/skins/0/joints", "[]", "skins[0] has no joints"},
      {"/nodes/0/children", "[2]", "a cycle of nodes"},
      {"/nodes/0/children", "[1]", "a cycle of nodes"},
      {"/nodes/3/children", "[0]", "nodes[0] (\"upper\") has two parents"},
      {"/nodes/1/children", "[0, 0]", "twice"},
      {"/nodes/1/children", "0", "nodes[1].children should be a list"},
      {"/nodes/1/rotation", "[0, 0, 0, 0]", "the rotation has length 0"},
      {"/nodes/1/scale", "[1, 1]", "nodes[1].scale should be 3 numbers"},
      {"/nodes/1/scale", "[1, 1e39, 1]", "nodes[1].scale should be a number of at most"},
      {"/nodes/1/matrix", "[1,0,0,0, 1,1,0,0, 0,0,1,0, 0,0,0,1]", "the matrix is not"},
      {"/meshes/0/primitives/0/material", "0", "primitives[0].material is 0, which is out of range"},
      {"/meshes/0/primitives/0/attributes", R"({"POSITION": 0})", "needs both JOINTS_0 and WEIGHTS_0"},
      {"/materials", R"([{"extensions": {"E": {"sheenTexture": {"index": 0}}}}])", "sheenTexture.index is 0"},
      {"/images", "[{}]", "images[0] needs one of"},
      {"/animations/0/channels/0/sampler", "1", "channel 0: sampler 1 is out of range"},
      {"/animations/0/channels/0/target/path", R"("spin")", "the path \"spin\""},
      {"/animations/0/channels/1", R"({"sampler": 0, "target": {"node": 1, "path": "translation"}})", "an earlier"},
      {"/animations/0/samplers/0", R"({"input": 3})", "animations[0].samplers[0] has no \"output\""},
      {"/animations/0/samplers/0/interpolation", R"("SMOOTH")", "the interpolation \"SMOOTH\""},
      {"/animations/0/samplers/0/interpolation", R"("CUBICSPLINE")", "need 6 values"},
  }));
  SmallModel small;
  small.json[json::json_pointer(place)] = json::parse(value);
  CHECK_THROWS_WITH(read(small), Catch::Matchers::StartsWith("m.glb: ") && has_text(message));
}

TEST_CASE("bad numbers in a model's buffer are refused") {
  SmallModel small;
  std::string message;
  SECTION("not finite") {
    const float bad = GENERATE(std::numeric_limits<float>::quiet_NaN(), std::numeric_limits<float>::infinity());
    small.sampler()["output"] = small.add<float>({0, 0, 0, 0, bad, 0}, "VEC3", 2);
    message = "(\"Rise\"), channel 0: element 1 of accessors[5]";
  }
  SECTION("falling times") {
    small.sampler()["input"] = small.add<float>({2, 1}, "SCALAR", 2);
    message = "go back from 2 to 1";
  }
  SECTION("a zero rotation") {
    small.target()["path"] = "rotation";
    small.sampler()["output"] = small.add<float>({0, 0, 0, 1, 0, 0, 0, 0}, "VEC4", 2);
    message = "the rotation of key 1 has length 0";
  }
  SECTION("a triangle with a missing corner") {
    const auto indices = small.add<std::uint8_t>({0, 1, 3}, "SCALAR", 3, SmallModel::unsigned_byte);
    small.json["meshes"][0]["primitives"][0]["indices"] = indices;
    message = "there are 3 vertices";
  }
  SECTION("too few bind matrices") {
    small.json["skins"][0]["inverseBindMatrices"] = small.add(std::vector<float>(16), "MAT4", 1);
    message = "1 matrices for 2 joints";
  }
  CHECK_THROWS_WITH(read(small), has_text(message));
}

TEST_CASE("a file with nothing to pose is refused") {
  SmallModel small;
  small.json.erase("skins");
  small.json.erase("animations");
  small.json["nodes"].erase(3);
  CHECK_THROWS_WITH(read(small), has_text("has no skin"));
}

TEST_CASE("a model that is cut short anywhere says so") {
  const std::string glb = SmallModel().glb();
  for (std::size_t size = 4; size < glb.size(); ++size) {
    REQUIRE_THROWS_WITH(io::parse_model(glb.substr(0, size), "m"), has_text("cut short"));
  }
  const std::string gltf = SmallModel().gltf("m.bin");
  for (std::size_t size = 1; size < gltf.size(); size += 7) {
    REQUIRE_THROWS_WITH(io::parse_model(gltf.substr(0, size), "m"), has_text("cut short"));
  }
}

TEST_CASE("what is not a model is named") {
  CHECK_THROWS_WITH(io::parse_model("", "m"), has_text("empty"));
  CHECK_THROWS_WITH(io::parse_model("version https://git-lfs.github.com/spec/v1\n", "m"), has_text("git lfs pull"));
  CHECK_THROWS_WITH(io::parse_model("Kaydara FBX Binary", "m"), has_text("FBX"));
  CHECK_THROWS_WITH(io::parse_model("{\"clips\": []}", "m"), has_text("not glTF"));
  CHECK_THROWS_WITH(io::parse_model("{\n \"a\": NaN}", "m"), has_text("line 2, column 7"));
  const Scratch scratch;
  CHECK_THROWS_WITH(io::read_model(scratch.path("absent.glb")), has_text("absent.glb: cannot be read"));
  CHECK_THROWS_WITH(io::read_model(scratch.path("")), has_text("cannot be read"));
}

TEST_CASE("a model past a limit is refused") {
  SmallModel small;
  SECTION("nesting") {
    const std::string deep = "{\"extras\":" + std::string(100'000, '[') + std::string(100'000, ']') + '}';
    CHECK_THROWS_WITH(io::parse_model(small.glb_with(deep), "m"), has_text("limit of 64 levels"));
  }
  SECTION("a long chain of nodes, only once it holds joints") {
    constexpr int last = 20'000;
    for (int node = 4; node < last; ++node) small.json["nodes"].push_back({{"children", {node + 1}}});
    small.json["nodes"].push_back(json::object());
    CHECK(read(small).joints.size() == 3);
    small.json["skins"][0]["joints"].push_back(last);
    CHECK_THROWS_WITH(read(small), has_text("limit of 4096 joints"));
  }
  SECTION("keys that take no room in the file") {
    small.json["accessors"][4].erase("bufferView");
    small.json["accessors"][4]["count"] = 2'000'000'000;
    CHECK_THROWS_WITH(read(small), has_text("elements in accessors[4]"));
    small.json["accessors"][4].update({{"count", 1 << 24}, {"type", "VEC4"}});
    small.target()["path"] = "rotation";
    CHECK_THROWS_WITH(read(small), has_text("numbers in keys and vertices"));
  }
  SECTION("size") {
    const Scratch scratch;
    scratch.write("m.glb", small.glb());
    std::filesystem::resize_file(scratch.path("m.glb"), std::size_t{513} << 20);
    CHECK_THROWS_WITH(io::read_model(scratch.path("m.glb")), has_text("limit of 536870912 bytes"));
  }
}

TEST_CASE("buffers are read from the model's folder and from nowhere else") {
  const SmallModel small;
  const Scratch scratch;
  const auto with_buffer = [&](const std::string& uri) {
    scratch.write("model/m.gltf", small.gltf(uri));
    return io::read_model(scratch.path("model/m.gltf"));
  };
  scratch.write("model/my data/100%.bin", small.binary);
  scratch.write("model/short.bin", small.binary.substr(1));
  scratch.write("model/pointer.bin", "version https://git-lfs.github.com/spec/v1\n");
  scratch.write("model2/outside.bin", small.binary);
  std::filesystem::create_symlink("my data/100%.bin", scratch.path("model/inner"));
  std::filesystem::create_directory_symlink("../model2", scratch.path("model/outer"));
  REQUIRE(mkfifo(scratch.path("model/pipe").c_str(), 0600) == 0);

  for (const char* uri : {"my%20data/100%25.bin", "./my data/100%.bin", "my data\\100%.bin", "inner"}) {
    CHECK(rest_bounds(with_buffer(uri)).high.y == 3);
  }
  for (const char* uri : {"../model2/outside.bin", "%2E%2E%2Fmodel2/outside.bin", "outer/outside.bin", "../absent"}) {
    CHECK_THROWS_WITH(with_buffer(uri), has_text("buffers[0]") && has_text("outside the model's folder"));
  }
  const std::string absolute = scratch.path("model2/outside.bin").string();
  CHECK_THROWS_WITH(with_buffer(absolute), has_text("a URL or an absolute path"));
  CHECK_THROWS_WITH(with_buffer("file://" + absolute), has_text("a URL or an absolute path"));
  CHECK_THROWS_WITH(with_buffer("inner%00.bin"), has_text("not the name of a file"));
  CHECK_THROWS_WITH(with_buffer("pipe"), has_text("not a regular file"));
  CHECK_THROWS_WITH(with_buffer("absent.bin"), has_text("\"absent.bin\" cannot be read"));
  CHECK_THROWS_WITH(with_buffer("short.bin"), has_text("\"short.bin\" is cut short"));
  CHECK_THROWS_WITH(with_buffer("pointer.bin"), has_text("Git LFS"));
  CHECK_THROWS_WITH(with_buffer("data:;base64,AA*A"), has_text("not base64"));
}

TEST_CASE("a model is known by its bytes and not its name") {
  const SmallModel small;
  const Scratch scratch;
  scratch.write("m.bin", small.binary);
  scratch.write("binary.gltf", small.glb());
  scratch.write("text.glb", "\xEF\xBB\xBF" + small.gltf("m.bin"));
  CHECK(rest_bounds(io::read_model(scratch.path("binary.gltf"))).high.y == 3);
  CHECK(rest_bounds(io::read_model(scratch.path("text.glb"))).high.y == 3);
}

TEST_CASE("images are kept as they were encoded") {
  const std::string png = "\x89PNG?!?";  // No decoder would take it.
  const Scratch scratch;
  scratch.write("model/skin.jpg", png);
  scratch.write("outside.png", png);
  SmallModel small;
  small.json["images"] = {{{"uri", "skin.jpg"}}, {{"uri", "data:image/webp;base64,iVBORz8hPw=="}}};
  const io::ModelData model = io::parse_model(small.glb(), "m", scratch.path("model"));
  const std::vector<io::EncodedImage> images = io::read_images(model);
  REQUIRE(images.size() == 2);
  for (const io::EncodedImage& image : images) {
    CHECK(image.bytes == png);
    CHECK(image.mime_type == "image/png");
  }
  small.json["images"][0]["uri"] = "../outside.png";
  const io::ModelData astray = io::parse_model(small.glb(), "m", scratch.path("model"));  // It needs no image.
  CHECK_THROWS_WITH(io::read_images(astray), has_text("m: images[0]") && has_text("outside the model's folder"));
}

TEST_CASE("a pointer to a node's transform is a track") {
  SmallModel small;
  small.json["extensionsRequired"] = {"KHR_animation_pointer"};
  small.target() = {{"path", "pointer"},
                    {"extensions", {{"KHR_animation_pointer", {{"pointer", "/nodes/1/translation"}}}}}};
  CHECK(lower_at(small, 1).translation[1] == 2);
  small.target()["extensions"]["KHR_animation_pointer"]["pointer"] =
      GENERATE("/nodes/9/translation", "/nodes/1/weights", "/materials/0/alphaCutoff");
  CHECK(read(small).clips.at(0).tracks.empty());
}

TEST_CASE("one bad clip is left out, and says why when it is asked for") {
  SmallModel small;
  small.json["animations"].push_back(small.json["animations"][0]);
  small.json["animations"][0]["name"] = "Bad";
  SECTION("in its keys") { small.sampler()["output"] = 0; }
  SECTION("in its JSON") { small.sampler()["output"] = 99; }
  const io::ModelData model = read(small);
  REQUIRE(model.clips.size() == 1);
  CHECK(model.clips[0].name == "Rise");
  CHECK_THROWS_WITH(io::find_clip(model, "Bad"), has_text("cannot be read: animations[0]"));
}

TEST_CASE("a mesh with no primitives is no part, as it could not be written") {
  SmallModel small;
  small.json["meshes"].push_back({{"primitives", json::array()}});
  small.json["nodes"][0]["mesh"] = 1;
  CHECK(read(small).parts.size() == 1);
}

TEST_CASE("skins that are alike share their bones") {
  SmallModel small;
  const std::vector<float> matrices(32, 1);
  small.json["skins"].push_back(small.json["skins"][0]);
  for (json& skin : small.json["skins"]) skin["inverseBindMatrices"] = small.add(matrices, "MAT4", 2);
  small.json["nodes"].push_back({{"mesh", 0}, {"skin", 1}});
  const io::ModelData model = read(small);
  CHECK(model.parts.size() == 2);
  CHECK(model.bones.size() == 2);
}

TEST_CASE("a compressed model is refused with the command that converts it") {
  SmallModel small;
  small.json["extensionsRequired"] = {GENERATE("KHR_draco_mesh_compression", "EXT_meshopt_compression")};
  CHECK_THROWS_WITH(read(small), has_text("gltf-transform copy"));
}

}  // namespace
}  // namespace model_reader_test
