// What skeletons, banks' options and the calls for matrices refuse.
#include "tests/pose/formula.hpp"

namespace refusals_test {
namespace {

using namespace pose_test;
using cb::ErrorCode;
using Parents = std::vector<std::int32_t>;
using Outputs = std::vector<cb::JointOutput>;

/// The arguments of valid calls for three characters of two joints, which a test then spoils.
struct Arguments {
  Scene scene{Rig({.joints = 2}), 3, 2};
  cb::ClipBank bank = scene.rig.bank();
  cb::Skeleton skeleton = scene.rig.skeleton();
  std::vector<cb::PoseLayer> layers{{&bank, scene.frame()}};
  std::vector<float> pose_floats = std::vector<float>(60, 0.5f);
  cb::ConstCrowdPoses poses{pose_floats};
  std::vector<float> floats = std::vector<float>(scene.floats());
  cb::CrowdMatrices out{floats};
  std::vector<std::uint32_t> chosen{2, 0};

  void check_all(std::initializer_list<cb::CallResult<cb::Report>> results, ErrorCode code,
                 std::string_view text) const {
    for (const auto& result : results) check_refused(result, code, text);
    CHECK(floats == std::vector<float>(floats.size()));
  }

  void sampling_refused(ErrorCode code, std::string_view text) const {
    check_all({cb::sample_matrices(layers, skeleton, out), cb::sample_matrices(layers, skeleton, chosen, out),
               cb::sample_matrices_parallel(layers, skeleton, out),
               cb::sample_matrices_parallel(layers, skeleton, chosen, out)},
              code, text);
  }

  void poses_refused(ErrorCode code, std::string_view text) const {
    check_all({cb::poses_to_matrices(poses, skeleton, out), cb::poses_to_matrices(poses, skeleton, chosen, out),
               cb::poses_to_matrices_parallel(poses, skeleton, out),
               cb::poses_to_matrices_parallel(poses, skeleton, chosen, out)},
              code, text);
  }

  void both_refuse(const cb::CrowdMatrices& bad, ErrorCode code, std::string_view text) {
    out = bad;
    sampling_refused(code, text);
    poses_refused(code, text);
  }
};

}  // namespace

TEST_CASE("a skeleton that cannot be built names the cause and the joint", "[refusals]") {
  constexpr ErrorCode invalid = ErrorCode::invalid_argument;
  const auto build = [](const Parents& parents, const Outputs& outputs = Outputs(1)) {
    return cb::Skeleton::build(parents, outputs);
  };
  check_refused(build({}), invalid, "joints");
  check_refused(build({-1}, {}), invalid, "outputs");
  check_refused(build(Parents(cb::max_joints + 1, -1)), ErrorCode::limit_exceeded, "4096");
  check_refused(build({-1}, Outputs(cb::max_outputs + 1)), ErrorCode::limit_exceeded, "65536");
  CHECK(build(Parents(cb::max_joints, -1), Outputs(cb::max_outputs)));
  // No output needs the joints at fault.
  for (const std::int32_t parent : {3, -2, INT32_MAX, INT32_MIN})
    check_refused(build({-1, 0, parent}), invalid, "joint 2");
  check_refused(build({-1, 0, 2}), invalid, "joint 2");
  check_refused(build({-1, 3, 1, 2}), invalid, "cycle");
  check_refused(build({1, 0}), invalid, "cycle");
  check_refused(build({-1, 0}, {{0}, {2}}), invalid, "joint 2");
  for (std::size_t element = 0; element < 12; ++element) {
    Outputs outputs{{0}, {2}};
    outputs[1].offset[element] = element % 2 == 0 ? not_a_number : -infinity;
    check_refused(build({-1, 0, 1}, outputs), invalid, "joint 2");
  }
}

TEST_CASE("a bank's options are checked, and so are a compact bank's frames", "[refusals]") {
  Rig rig({.joints = 2});
  const auto build = [&](const cb::BankOptions& options) {
    return cb::ClipBank::build(rig.tree, 2, rig.bakes(), options);
  };
  check_refused(build({static_cast<cb::BankFormat>(2)}), ErrorCode::invalid_argument, "format");
  check_refused(build({.layering = static_cast<cb::Layering>(3)}), ErrorCode::invalid_argument, "layering");
  rig.clips[1][5][8] = not_a_number;
  check_refused(build({cb::BankFormat::compact}), ErrorCode::invalid_argument, "frame 2, joint 1: component 8");
}

TEST_CASE_METHOD(Arguments, "bad room for matrices is refused, and nothing is written", "[refusals]") {
  const std::vector<cb::Affine> placements(4);
  both_refuse({std::span(floats).subspan(1)}, ErrorCode::size_mismatch, "room for 2");
  both_refuse({floats, cb::MatrixLayout::columns_4x4}, ErrorCode::size_mismatch, "room for 2");
  both_refuse({.floats = floats, .stride = 100}, ErrorCode::size_mismatch, "room for 2");
  both_refuse({.floats = floats, .stride = SIZE_MAX - 3}, ErrorCode::size_mismatch, "room for 1");
  both_refuse({.floats = floats, .stride = 92}, ErrorCode::invalid_argument, "at least 96");
  both_refuse({.floats = floats, .stride = 98}, ErrorCode::invalid_argument, "multiple of 4");
  both_refuse({floats, static_cast<cb::MatrixLayout>(2)}, ErrorCode::invalid_argument, "no MatrixLayout");
  both_refuse({.floats = floats, .placements = placements}, ErrorCode::size_mismatch, "placements");
  both_refuse({.floats = floats, .placements = {placements.data(), 2}}, ErrorCode::size_mismatch, "placements");
  both_refuse({.floats = floats, .placements = {nullptr, 3}}, ErrorCode::invalid_argument, "placements");
}

TEST_CASE_METHOD(Arguments, "an index that is no character is refused", "[refusals]") {
  chosen = {0, 3};
  check_all(
      {cb::sample_matrices(layers, skeleton, chosen, out), cb::sample_matrices_parallel(layers, skeleton, chosen, out),
       cb::poses_to_matrices(poses, skeleton, chosen, out),
       cb::poses_to_matrices_parallel(poses, skeleton, chosen, out)},
      ErrorCode::invalid_argument, "characters[1] is 3");
}

TEST_CASE_METHOD(Arguments, "bad layers are refused", "[refusals]") {
  const cb::PoseLayer base = layers[0];
  const auto refused = [&](std::vector<cb::PoseLayer> bad, ErrorCode code, std::string_view text) {
    layers = std::move(bad);
    sampling_refused(code, text);
  };
  const float ones[] = {1, 1, 1};
  refused({}, ErrorCode::invalid_argument, "layer");
  refused({{nullptr, base.frame}}, ErrorCode::invalid_argument, "bank");
  refused({{&bank, base.frame, {ones, 2}}}, ErrorCode::invalid_argument, "mask");
  refused({{&bank, base.frame, {}, ones}}, ErrorCode::invalid_argument, "weights");
  refused({{&bank}}, ErrorCode::invalid_argument, "0 slots");
  const std::vector<Slot> nine(27, {0, 1, 0});
  refused({{&bank, frame_of(nine, 9)}}, ErrorCode::invalid_argument, "9 slots");
  cb::CrowdFrame frame = base.frame;
  frame.active_times = frame.active_times.slice(0, 2);
  refused({{&bank, frame}}, ErrorCode::size_mismatch, "active_times");
  frame.active_times = cb::Matrix<const float>::planes(nullptr, 2, 3);
  refused({{&bank, frame}}, ErrorCode::invalid_argument, "active_times");
  const cb::ClipBank larger = Rig({.joints = 3}).bank();
  refused({{&larger, base.frame}}, ErrorCode::size_mismatch, "3 joints");
}

TEST_CASE_METHOD(Arguments, "a frame of other clips than the bank's is refused, unless it names no tree",
                 "[refusals]") {
  const auto crowd_of = [](const std::vector<cb::ClipDesc>& clips) {
    cb::Crowd crowd = test::make_crowd(tree_of(clips).desc(), {}, 3);
    must(crowd.update(0));
    return crowd;
  };
  const std::vector<cb::ClipDesc> others[] = {{{"a"}, {"c"}, {"b"}},
                                              {{"a"}, {"b"}},
                                              {{"ab"}, {""}, {"c"}},
                                              {{"a"}, {"b"}, {.name = "c", .duration = 2}},
                                              {{"a"}, {"b"}, {.name = "c", .mirror = true}}};
  std::vector<float> accepted(floats.size());
  for (const std::vector<cb::ClipDesc>& clips : others) {
    const cb::Crowd crowd = crowd_of(clips);
    layers[0].frame = crowd.frame();
    sampling_refused(ErrorCode::invalid_argument, "tree");
    CHECK(cb::sample_poses(bank, crowd.frame(), {pose_floats}));  // As it was released.
    layers[0].frame.tree_signature = 0;
    CHECK(cb::sample_matrices(layers, skeleton, {accepted}));
  }
  const cb::Crowd same_clips = crowd_of({{"a"}, {.name = "b", .speed = 2}, {"c"}});
  layers[0].frame = same_clips.frame();
  CHECK(layers[0].frame.tree_signature != 0);
  CHECK(must(cb::sample_matrices(layers, skeleton, out)).invalid_inputs == 0);
}

TEST_CASE_METHOD(Arguments, "a bad view of a host's poses is refused", "[refusals]") {
  const auto refused = [&](const cb::ConstCrowdPoses& bad, ErrorCode code, std::string_view text) {
    poses = bad;
    poses_refused(code, text);
  };
  refused({std::span(pose_floats).first(59)}, ErrorCode::size_mismatch, "poses");
  refused({std::span(pose_floats).first(1)}, ErrorCode::size_mismatch, "poses");
  refused({pose_floats, cb::PoseLayout::fours}, ErrorCode::size_mismatch, "poses");
  refused({pose_floats, static_cast<cb::PoseLayout>(3)}, ErrorCode::invalid_argument, "no PoseLayout");
  refused({.floats = pose_floats, .stride = 76}, ErrorCode::invalid_argument, "at least 80");
  refused({.floats = pose_floats, .stride = 82}, ErrorCode::invalid_argument, "multiple of 4");
}

TEST_CASE_METHOD(Arguments, "no characters are no fault, and nor is a gap after the last pose", "[refusals]") {
  const cb::Crowd nobody = must(cb::Crowd::create(scene.rig.tree));
  layers[0].frame = nobody.frame();
  CHECK(cb::sample_matrices(layers, skeleton, {}));
  CHECK(cb::sample_matrices_parallel(layers, skeleton, {}));
  CHECK(cb::poses_to_matrices({}, skeleton, {}));

  must(cb::poses_to_matrices({.floats = pose_floats, .stride = 120}, skeleton, out));
  CHECK(std::count(floats.begin(), floats.begin() + 48, 0.0f) == 0);
  CHECK(std::count(floats.begin() + 48, floats.end(), 0.0f) == 24);
}

}  // namespace refusals_test
