#include "tests/crowd/fixtures.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/refusal.hpp"

using namespace test;
using cb::Algorithm;
using cb::ErrorCode;

namespace {

Weights leaves_at(const cb::BlendTree& tree, const Weights& parameters, const cb::Kernel& kernel) {
  std::vector<cb::Strided<const float>> inputs;
  for (const float& value : parameters) inputs.emplace_back(&value, 1);
  Weights weights(tree.leaves().size(), -1);
  must(cb::evaluate(tree, inputs, cb::WeightView::rows(weights.data(), weights.size(), 1), {kernel}));
  return weights;
}

/// Each space reads two of the parameters p0 to p3.
cb::BlendSpaceDesc random_tree(Random& random, int depth) {
  const Algorithm algorithm = space_algorithms()[random.below(space_algorithms().size())];
  cb::BlendSpaceDesc desc = describe(algorithm, awkward_layout(algorithm, 10, 1 + random.below(6), random));
  for (std::string& name : desc.parameters) name = 'p' + std::to_string(random.below(4));
  for (cb::ClipDesc& clip : desc.clips) {
    if (depth > 0 && random.below(3) == 0) clip.space = nest(random_tree(random, depth - 1));
  }
  return desc;
}

/// Appends one character's leaf weights by evaluating each space alone.
void multiply_down(cb::BlendSpaceDesc desc, const Weights& p, float above, const cb::Kernel& kernel, Weights& out) {
  const std::vector<cb::ClipDesc> clips = desc.clips;
  for (cb::ClipDesc& clip : desc.clips) clip.space.reset();
  const Weights own = weights_at(build(desc), {p[desc.parameters[0][1] - '0'], p[desc.parameters[1][1] - '0']}, kernel);
  for (std::size_t i = 0; i < clips.size(); ++i) {
    if (clips[i].space) {
      multiply_down(*clips[i].space, p, above * own[i], kernel, out);
    } else {
      out.push_back(above * own[i]);
    }
  }
}

cb::BlendSpaceDesc chain(int depth, std::size_t width) {
  cb::BlendSpaceDesc desc = describe(Algorithm::nearest, Points(width));
  for (int level = 1; level < depth; ++level) {
    const auto below = nest(desc);
    for (cb::ClipDesc& clip : desc.clips) clip.space = below;
  }
  return desc;
}

}  // namespace

TEST_CASE("a tree lists its states, and only a `states` root has any") {
  const cb::BlendTree stateless = must(cb::BlendTree::build(nested_compass()));
  CHECK(stateless.state_count() == 0);
  CHECK(stateless.state_names().empty());

  cb::BlendSpaceDesc root{.algorithm = Algorithm::states, .parameters = {"state", ""}};
  root.clips = {
      {.name = "wave"}, {.name = "move", .space = std::make_shared<cb::BlendSpaceDesc>(nested_compass())}, {}};
  const cb::BlendTree tree = must(cb::BlendTree::build(root));
  CHECK(tree.state_count() == 3);
  CHECK(std::vector(tree.state_names().begin(), tree.state_names().end()) ==
        std::vector<std::string>{"wave", "move", ""});
  CHECK(tree.parameters()[0] == "state");
}

TEST_CASE("leaves are depth first, and inherit speed, offset and mirror") {
  cb::BlendSpaceDesc desc = nested_compass();
  desc.clips[2].speed = -2;
  desc.clips[2].offset = 0.875f;
  desc.clips[2].mirror = true;
  const cb::BlendTree tree = must(cb::BlendTree::build(desc));
  REQUIRE(tree.leaves().size() == 6);
  const cb::Leaf& run = tree.leaves()[3];
  CHECK((run.name == "run" && run.speed == -2 && run.offset == 0.125f && run.mirror));
  CHECK(must(tree.find_parameter("speed")).index == 2);
  check_refused(tree.find_parameter("Speed"), ErrorCode::not_found, "no parameter \"Speed\"; it has x, y, speed");
  for (const cb::Kernel& kernel : kernels_for(Algorithm::linear)) {
    CHECK(leaves_at(tree, {0, 0.5f, 0.25f}, kernel) == Weights{0.5f, 0, 0.375f, 0.125f, 0, 0});
    CHECK(leaves_at(tree, {1, 0, 0.25f}, kernel) == Weights{0, 1, 0, 0, 0, 0});
  }
}

TEST_CASE("a direct space takes its weights from parameters") {
  cb::BlendSpaceDesc desc{.algorithm = Algorithm::direct, .clips = {{.parameter = "a"}, {.parameter = "b"}}};
  desc.clips[1].space = nest({.algorithm = Algorithm::linear, .clips = {{.position = {0, 0}}, {.position = {1, 0}}}});
  const cb::BlendTree plain = must(cb::BlendTree::build(desc));
  desc.normalize = true;
  const cb::BlendTree normalized = must(cb::BlendTree::build(desc));
  for (const cb::Kernel& kernel : kernels_for(Algorithm::linear)) {
    CHECK(leaves_at(plain, {1, 3, 0.5f}, kernel) == Weights{1, 1.5f, 1.5f});
    CHECK(leaves_at(plain, {-1, NAN, 0.5f}, kernel) == Weights{0, 0, 0});
    CHECK(leaves_at(normalized, {1, 3, 0.5f}, kernel) == Weights{0.25f, 0.375f, 0.375f});
    CHECK(leaves_at(normalized, {0.25f, 0.5f, 1}, kernel) == Weights{0.25f, 0, 0.5f});
  }
}

TEST_CASE("random trees give the product of their spaces, in any layout, whether or not branches are skipped") {
  Random random(GENERATE(range(0, 12)));
  const cb::BlendSpaceDesc desc = random_tree(random, 3);
  const cb::BlendTree tree = must(cb::BlendTree::build(desc));
  const std::size_t leaves = tree.leaves().size();
  const std::size_t size = 257 + random.below(60);
  // The first 128 characters are alike, so their blocks skip branches.
  std::vector<Weights> values(size);
  for (std::size_t i = 0; i < size; ++i) {
    for (int p = 0; p < 4; ++p)
      values[i].push_back(i > 0 && i < 128 ? values[0][p] : i == 200 ? NAN : random.between(-2, 2));
  }
  std::vector<Weights> columns;
  for (const std::string& name : tree.parameters()) {
    columns.emplace_back();
    for (const Weights& row : values) columns.back().push_back(row[name[1] - '0']);
  }
  const std::vector<cb::Strided<const float>> inputs(columns.begin(), columns.end());
  for (const cb::Kernel& kernel : kernels_for(Algorithm::linear)) {
    CAPTURE(kernel.name());
    cb::WeightBuffer planes(leaves, size);
    Weights rows(leaves * size, -1);
    std::size_t invalid = 0;
    CHECK(allocations_in([&] { invalid = cb::evaluate(tree, inputs, planes.view(), {kernel})->invalid_inputs; }) == 0);
    CHECK(invalid == 1);
    must(cb::evaluate_parallel(tree, inputs, cb::WeightView::rows(rows.data(), leaves, size), {kernel}));
    CHECK(same_bits(planes.view(), cb::WeightView::rows(rows.data(), leaves, size)));
    for (const std::size_t i : {std::size_t{5}, std::size_t{130}, std::size_t{200}, size - 1}) {
      Weights expected;
      multiply_down(desc, values[i], 1, kernel, expected);
      CHECK(row_of(planes.view(), i) == expected);
    }
  }
}

TEST_CASE("trees outside the limits are refused") {
  CHECK(cb::BlendTree::build(chain(32, 1)));
  check_refused(cb::BlendTree::build(chain(33, 1)), ErrorCode::limit_exceeded, "more than 32 deep");
  CHECK(must(cb::BlendTree::build(chain(12, 2))).leaves().size() == 4096);
  check_refused(cb::BlendTree::build(chain(32, 200)), ErrorCode::limit_exceeded, "more than 4,096 leaves");

  const auto cycle = std::make_shared<cb::BlendSpaceDesc>(compass());
  cycle->clips[0].space = cycle;
  check_refused(cb::BlendTree::build(*cycle), ErrorCode::limit_exceeded, "or one contains itself");
  cycle->clips.clear();

  cb::BlendSpaceDesc desc = compass();
  desc.clips[1].space = nest({.name = "inner"});
  check_refused(cb::BlendTree::build(desc), ErrorCode::invalid_space,
                "in clip 1 (\"right\"): space \"inner\": there are no clips");
  desc.clips[1].space = nest({.clips = {{.speed = 1e6f}}});
  desc.clips[1].speed = 2;
  check_refused(cb::BlendTree::build(desc), ErrorCode::invalid_space, "speeds down to it multiply");
  check_refused(cb::BlendTree::build(describe(Algorithm::direct, {{}})), ErrorCode::invalid_space,
                "clip 0 (\"c0\") needs a parameter");
}

TEST_CASE("inputs that do not fit a tree are refused") {
  const cb::BlendTree tree = must(cb::BlendTree::build(nested_compass()));
  const Weights four(4);
  cb::WeightBuffer weights(6, 4);
  std::vector<cb::Strided<const float>> inputs{four, four};
  check_refused(cb::evaluate(tree, inputs, weights.view()), ErrorCode::size_mismatch,
                "2 views but the tree has 3 parameters");
  inputs.emplace_back(four.data(), 3);
  check_refused(cb::evaluate(tree, inputs, weights.view()), ErrorCode::size_mismatch,
                "speed has 3 characters but weights has 4");
  if (const auto xsimd = cb::find_kernel("xsimd-avx2")) {
    check_refused(cb::evaluate(tree, inputs, weights.view(), {*xsimd}), ErrorCode::unsupported, "not linear");
  }
}
