// From world velocities to what a renderer takes: a skinning palette for each of a thousand people, and a socket for
// what each holds in the right hand. The axes are glTF's: Y is up, and the model faces +Z.
#include <array>
#include <cmath>
#include <crowdblend/crowdblend.hpp>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <numbers>
#include <utility>
#include <vector>

namespace cb = crowdblend;

namespace {

template <class T, class E>
T or_exit(cb::Result<T, E> result) {
  if (!result) {
    std::fprintf(stderr, "%s\n", result.error().message.c_str());
    std::exit(EXIT_FAILURE);
  }
  return *std::move(result);
}

// The rig, in metres. A real host reads it from a model.

enum JointName : std::uint32_t { hips, shoulder, hand, joint_count };
constexpr std::array<std::int32_t, joint_count> parents{-1, hips, shoulder};

constexpr cb::Affine translation(float x, float y, float z) { return {1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z}; }

/// Each offset is an inverse bind matrix, which takes a vertex of the mesh to its joint's space.
constexpr cb::JointOutput skin[] = {
    {hips, translation(0, -1, 0)}, {shoulder, translation(0.2f, -1.45f, 0)}, {hand, translation(0.2f, -0.85f, 0)}};
/// A held thing's origin is 10 cm past the wrist.
constexpr cb::JointOutput grip[] = {{hand, translation(0, -0.1f, 0)}};

/// One cycle as 31 local poses, in which the hips bob by `bob` metres and the arm swings by `swing` radians. A real
/// host gets these from its own sampler, once.
std::vector<float> bake_cycle(float bob, float swing) {
  std::vector<float> frames;
  for (int frame = 0; frame <= 30; ++frame) {
    const float angle = 2 * std::numbers::pi_v<float> * static_cast<float>(frame) / 30;
    const float half_turn = swing * std::cos(angle) / 2;
    frames.insert(frames.end(), {0, 1 + bob * std::cos(2 * angle), 0, 0, 0, 0, 1, 1, 1, 1});
    frames.insert(frames.end(), {-0.2f, 0.45f, 0, std::sin(half_turn), 0, 0, std::cos(half_turn), 1, 1, 1});
    frames.insert(frames.end(), {0, -0.6f, 0, 0, 0, 0, 1, 1, 1, 1});
  }
  return frames;
}

cb::ClipBank bake_bank(const cb::BlendTree& tree) {
  const std::vector<float> idle = bake_cycle(0, 0);
  const std::vector<float> walk = bake_cycle(0.03f, 0.5f);
  const cb::BakedClip clips[] = {{"idle", idle}, {"walk", walk}};
  return or_exit(cb::ClipBank::build(tree, joint_count, clips, {.format = cb::BankFormat::compact}));
}

// The simulation.

struct Person {
  float x = 0;
  float z = 0;
  float velocity_x = 0;
  float velocity_z = 0;
  /// From the model's space to the world's.
  cb::Affine placement{};
};

/// They start in a line along Z. Person 0 stands, and the rest walk along +X at 1.2 m/s.
std::vector<Person> line_up(std::size_t count) {
  std::vector<Person> people(count);
  for (std::size_t i = 1; i < count; ++i) people[i] = {.z = static_cast<float>(i), .velocity_x = 1.2f};
  return people;
}

/// Moves each person, and turns the model's +Z to the crowd's facing. The crowd's x and y are this world's Z and X.
void move_people(std::vector<Person>& people, const cb::Vectors<const float>& facing, float dt) {
  for (std::size_t i = 0; i < people.size(); ++i) {
    Person& person = people[i];
    person.x += person.velocity_x * dt;
    person.z += person.velocity_z * dt;
    const float cosine = facing.x[i];
    const float sine = facing.y[i];
    person.placement = {cosine, 0, sine, person.x, 0, 1, 0, 0, -sine, 0, cosine, person.z};
  }
}

}  // namespace

int main() {
  const cb::BlendTree tree =
      or_exit(cb::BlendTree::build({.algorithm = cb::Algorithm::freeform_cartesian,
                                    .clips = {{.name = "idle", .duration = 4, .sync = false},
                                              {.name = "walk", .position = {0, 1}, .velocity = {0, 1}}}}));
  const cb::ClipBank bank = bake_bank(tree);
  const cb::Skeleton skinned = or_exit(cb::Skeleton::build(parents, skin));
  const cb::Skeleton holding = or_exit(cb::Skeleton::build(parents, grip));
  const cb::Parameter along_z = or_exit(tree.find_parameter("x"));
  const cb::Parameter along_x = or_exit(tree.find_parameter("y"));

  std::vector<Person> people = line_up(1000);
  cb::Crowd crowd = or_exit(cb::Crowd::create(tree, cb::walking_settings()));
  for (std::size_t i = 0; i < people.size(); ++i) {
    const cb::Character character = or_exit(crowd.add(static_cast<float>(i) / 1000));
    // Those who stand would otherwise have no facing, and so a placement that flattens them.
    const bool stands = people[i].velocity_x == 0 && people[i].velocity_z == 0;
    if (stands) or_exit(crowd.set_facing(character, {1, 0}));
  }

  constexpr std::size_t matrix_floats = 12;
  std::vector<float> palettes(people.size() * skinned.output_count() * matrix_floats);
  std::vector<float> sockets(people.size() * holding.output_count() * matrix_floats);

  for (int frame = 0; frame <= 60; ++frame) {
    const float dt = frame == 0 ? 0 : 1 / 60.0f;
    or_exit(crowd.set(along_z, cb::Strided<const float>(people, &Person::velocity_z)));
    or_exit(crowd.set(along_x, cb::Strided<const float>(people, &Person::velocity_x)));
    or_exit(crowd.update_parallel(dt));
    move_people(people, crowd.frame().facing, dt);

    // The palettes stay in model space, for a shader that places each instance. The sockets go to world space.
    const cb::PoseLayer layers[] = {{&bank, crowd.frame()}};
    or_exit(cb::sample_matrices_parallel(layers, skinned, {.floats = palettes}));
    or_exit(cb::sample_matrices(layers, holding, {.floats = sockets, .placements = {people, &Person::placement}}));
  }

  // After 1.2 cycles, person 300 is at the top of a step, with the arm swung forward. A matrix's translation is its
  // floats 3, 7 and 11.
  for (const std::size_t i : {0, 300}) {
    const float* hips_matrix = &palettes[(i * skinned.output_count() + hips) * matrix_floats];
    const float hips_height = hips_matrix[5] + hips_matrix[7];  // The y of the skinned vertex (0, 1, 0).
    const float* socket = &sockets[i * matrix_floats];
    std::printf("person %zu: hips at %.2f m, grip at (%.2f, %.2f, %.2f)\n", i, hips_height, socket[3], socket[7],
                socket[11]);
  }
}
