// From a space file to a posed crowd. docs/tutorial.md explains each step.
#include <cmath>
#include <crowdblend/crowdblend.hpp>
#include <crowdblend/io/space_file.hpp>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

namespace cb = crowdblend;

template <class T, class E>
T must(cb::Result<T, E> result) {
  if (result) return *std::move(result);
  std::fprintf(stderr, "%s\n", result.error().message.c_str());
  std::exit(EXIT_FAILURE);
}

cb::BlendTree load_tree(const char* path) {
  const cb::BlendSpaceDesc description = must(cb::io::read_space(path));
  return must(cb::BlendTree::build(description));
}

cb::Crowd create_crowd(const cb::BlendTree& tree, std::size_t size) {
  cb::CrowdDesc settings = cb::walking_settings();
  settings.conditioning.following.reset();  // Our agents have facings, so the crowd need not keep any.
  cb::Crowd crowd = must(cb::Crowd::create(tree, settings));
  for (std::size_t i = 0; i < size; ++i) must(crowd.add(static_cast<float>(i) / static_cast<float>(size)));
  return crowd;
}

struct Agent {
  float velocity_x = 0, velocity_y = 1.4f;  // East and north, in m/s.
  float facing_x = 0, facing_y = 1;         // A unit vector.
  bool waving = false;
};

void simulate(std::vector<Agent>& agents, int tick) {
  if (tick != 30) return;  // There are 30 ticks a second.
  for (Agent& agent : agents) {
    agent.velocity_y = 0;
    agent.waving = true;
  }
}

void feed_motion(cb::Crowd& crowd, const std::vector<Agent>& agents) {
  const cb::Vectors<const float> velocity{{agents, &Agent::velocity_x}, {agents, &Agent::velocity_y}};
  const cb::Vectors<const float> facing{{agents, &Agent::facing_x}, {agents, &Agent::facing_y}};
  must(crowd.set_motion(velocity, facing));
}

void feed_states(cb::Crowd& crowd, cb::Parameter state, const std::vector<Agent>& agents) {
  for (std::size_t i = 0; i < agents.size(); ++i) {
    must(crowd.set(must(crowd.character_at(i)), state, agents[i].waving ? 1.0f : 0.0f));
  }
}

void end_waves(const cb::CrowdFrame& frame, std::vector<Agent>& agents) {
  for (std::size_t i = 0; i < frame.progress.size(); ++i) {
    if (agents[i].waving && frame.progress[i] >= 1) agents[i].waving = false;
  }
}

void print_clips(const cb::Crowd& crowd, std::size_t character) {
  const cb::CrowdFrame frame = crowd.frame();
  for (std::size_t slot = 0; slot < frame.active_clips.columns(); ++slot) {
    const float weight = frame.active_weights(slot, character);
    if (weight < 0.005f) continue;  // Spare, or too light to print.
    const cb::Leaf& leaf = crowd.tree().leaves()[frame.active_clips(slot, character)];
    std::printf("  %s at %.2f s, weight %.2f\n", leaf.name.c_str(), frame.active_times(slot, character), weight);
  }
}

constexpr std::size_t joints = 1;

void append_pose(const cb::Leaf& leaf, float share_of_clip, std::vector<float>& poses) {
  const float bob = leaf.name == "Idle" || leaf.name == "idle" ? 0 : 0.05f;
  const float height = 1 + bob * std::cos(4 * std::numbers::pi_v<float> * share_of_clip);
  poses.insert(poses.end(), {0, height, 0, /* rotation */ 0, 0, 0, 1, /* scale */ 1, 1, 1});
}

cb::ClipBank bake_bank(const cb::BlendTree& tree) {
  std::map<std::pair<std::string, bool>, std::vector<float>> baked;
  std::vector<cb::BakedClip> clips;
  for (const cb::Leaf& leaf : tree.leaves()) {
    std::vector<float>& poses = baked[{leaf.name, leaf.mirror}];
    if (!poses.empty()) continue;
    const int steps = 1 + static_cast<int>(leaf.duration * 30);  // About 30 poses a second.
    for (int i = 0; i <= steps; ++i) append_pose(leaf, static_cast<float>(i) / static_cast<float>(steps), poses);
    clips.push_back({leaf.name, poses, leaf.mirror});
  }
  return must(cb::ClipBank::build(tree, joints, clips));
}

cb::Skeleton build_skeleton() {
  const std::int32_t parents[joints] = {-1};                           // The hips are a root.
  const cb::Affine inverse_bind{1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 1, 0};  // The mesh was bound with them 1 m up.
  const cb::JointOutput outputs[] = {{0, inverse_bind}};
  return must(cb::Skeleton::build(parents, outputs));
}

int main(int argc, char** argv) {
  const cb::BlendTree tree = load_tree(argc > 1 ? argv[1] : "layers/Base_Layer.json");
  const cb::Result<cb::Parameter> state = tree.find_parameter("state");  // A measured tree has none.
  const cb::ClipBank bank = bake_bank(tree);
  const cb::Skeleton skeleton = build_skeleton();
  std::vector<Agent> agents(20);
  cb::Crowd crowd = create_crowd(tree, agents.size());
  std::vector<float> palettes(crowd.size() * skeleton.output_count() * 12);  // A matrix is three rows of four.

  for (int tick = 0; tick <= 100; ++tick) {
    simulate(agents, tick);
    feed_motion(crowd, agents);
    if (state) feed_states(crowd, *state, agents);
    must(crowd.update(1 / 30.0f));
    end_waves(crowd.frame(), agents);
    const cb::PoseLayer layers[] = {{&bank, crowd.frame()}};
    must(cb::sample_matrices(layers, skeleton, {palettes}));

    if (tick != 16 && tick != 31 && tick != 55 && tick != 100) continue;
    // As a shader would: the second row of character 0's first matrix, times a vertex of the hips at (0, 1, 0).
    std::printf("tick %d: hips at %.2f m\n", tick, palettes[5] + palettes[7]);
    print_clips(crowd, 0);
  }
}
