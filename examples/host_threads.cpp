// Runs a crowd, from velocities to matrices, on the host's own threads and in the host's own memory. Exits with 1
// unless that gives the same bits as one thread does.
#include <crowdblend/crowdblend.hpp>
#include <cstdio>
#include <cstring>
#include <memory_resource>
#include <vector>

#include "worker_pool.hpp"

namespace cb = crowdblend;

namespace {

constexpr std::size_t people = 20'000;
constexpr std::size_t matrix_floats = 12;

/// Reading a failed Result prints its message and aborts, which will do for an example.
template <class Result>
auto must(Result result) {
  return *std::move(result);
}

/// One joint, the hips, which stay at 1 m in the idle and rise by 5 cm in each cycle of the walk.
cb::ClipBank bake_hips(const cb::BlendTree& tree, std::pmr::memory_resource* memory) {
  std::vector<float> frames;
  for (const float height : {1.0f, 1.05f, 1.0f}) frames.insert(frames.end(), {0, height, 0, 0, 0, 0, 1, 1, 1, 1});
  const cb::BakedClip clips[] = {{"idle", std::span(frames).first(cb::pose_components)}, {"walk", frames}};
  return must(cb::ClipBank::build(tree, 1, clips, {.format = cb::BankFormat::compact, .memory = memory}));
}

cb::Crowd gather_crowd(const cb::BlendTree& tree, std::pmr::memory_resource* memory) {
  cb::CrowdDesc settings = cb::walking_settings();
  settings.memory = memory;
  settings.capacity = people;  // A crowd that grew would leave its old blocks behind in an arena.
  cb::Crowd crowd = must(cb::Crowd::create(tree, settings));
  for (std::size_t i = 0; i < people; ++i) must(crowd.add(static_cast<float>(i) / people));
  return crowd;
}

/// Returns everyone's matrix after ten frames in which they speed up.
std::vector<float> animate(const cb::ThreadPool& pool, std::pmr::memory_resource* memory) {
  const cb::BlendTree tree =
      must(cb::BlendTree::build({.clips = {{.name = "idle", .duration = 4, .sync = false},
                                           {.name = "walk", .position = {0, 1.4f}, .velocity = {0, 1.4f}}}}));
  const std::int32_t parents[] = {-1};
  const cb::JointOutput outputs[] = {{0}};
  const cb::Skeleton skeleton = must(cb::Skeleton::build(parents, outputs));
  const cb::ClipBank bank = bake_hips(tree, memory);
  cb::Crowd crowd = gather_crowd(tree, memory);
  const cb::Parameter east = must(tree.find_parameter("x"));

  std::vector<float> speeds(people);
  std::vector<float> matrices(people * matrix_floats);
  for (int frame = 0; frame < 10; ++frame) {
    for (std::size_t i = 0; i < people; ++i) speeds[i] += 0.002f * static_cast<float>(i % 100);
    must(crowd.set(east, speeds));
    must(crowd.update_parallel(1 / 30.0f, pool));
    const cb::PoseLayer layers[] = {{&bank, crowd.frame()}};
    must(cb::sample_matrices_parallel(layers, skeleton, {matrices}, {.pool = pool}));
  }
  return matrices;
}

}  // namespace

int main() {
  WorkerPool four_workers(4);
  std::pmr::monotonic_buffer_resource arena;
  const std::vector<float> hosted = animate(four_workers.for_crowdblend(), &arena);

  WorkerPool this_thread(1);
  const std::vector<float> alone = animate(this_thread.for_crowdblend(), nullptr);
  const bool same = std::memcmp(hosted.data(), alone.data(), alone.size() * sizeof(float)) == 0;
  std::printf("%zu people on 4 threads and on 1: %s\n", people, same ? "the same bits" : "different bits");
  return same ? 0 : 1;
}
