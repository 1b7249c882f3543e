// What the parallel calls promise to a host's pool, and what they put up with from it.
#include <bit>
#include <thread>

#include "examples/worker_pool.hpp"
#include "tests/crowd/fixtures.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/rigs.hpp"

using namespace test;

namespace {

/// Runs tasks on the calling thread, last first, and notes how it was called.
struct WatchingPool {
  cb::ThreadPool with_workers(std::size_t workers) { return {run, this, workers}; }

  static void run(void* context, std::size_t count, cb::ThreadPool::Task task, void* job) {
    WatchingPool& pool = *static_cast<WatchingPool*>(context);
    const volatile float tiny = 1e-38f;
    pool.was_flushing |= std::bit_cast<std::uint32_t>(tiny / 4) == 0;
    pool.was_nested |= std::exchange(pool.is_running, true);
    pool.most_tasks = std::max(pool.most_tasks, count);
    ++pool.calls;
    for (std::size_t i = 0; i < std::min(count, pool.room); ++i) task(job, count - 1 - i);
    pool.is_running = false;
  }

  /// Tasks past this many are left out.
  std::size_t room = SIZE_MAX;
  std::size_t calls = 0;
  std::size_t most_tasks = 0;
  bool is_running = false;
  bool was_nested = false;
  bool was_flushing = false;
};

cb::Crowd stirred_crowd(std::size_t size) {
  cb::Crowd crowd = make_crowd(nested_compass(), full_settings(), size);
  Random random(size);
  stir(crowd, random);
  return crowd;
}

/// Updates a list of crowds of these sizes on the pool, and compares it with one that is updated serially.
void check_list_on(const cb::ThreadPool& pool, std::initializer_list<std::size_t> sizes) {
  std::vector<cb::Crowd> crowds;
  std::vector<cb::Crowd*> list;
  crowds.reserve(sizes.size());
  list.reserve(sizes.size());
  for (const std::size_t size : sizes) crowds.push_back(stirred_crowd(size));
  for (cb::Crowd& crowd : crowds) list.push_back(&crowd);
  std::size_t invalid = 0;
  for (int frame = 0; frame < 2; ++frame) invalid += must(cb::update_parallel(list, 0.1f, pool)).invalid_inputs;

  std::size_t expected = 0;
  for (const cb::Crowd& crowd : crowds) {
    cb::Crowd twin = stirred_crowd(crowd.size());
    for (int frame = 0; frame < 2; ++frame) expected += must(twin.update(0.1f)).invalid_inputs;
    CHECK((crowd.save() == twin.save()));
  }
  CHECK(invalid == expected);
}

}  // namespace

TEST_CASE("every parallel call goes to the pool, in the host's mode and without allocating", "[pool]") {
  WatchingPool pool;
  const cb::Options options{.pool = pool.with_workers(3)};
  const auto uses_pool = [&](const auto& call) {
    pool.calls = 0;
    return allocations_in([&] { must(call()); }) == 0 && pool.calls == 1;
  };

  const Weights zeros(30'000);
  const cb::Inputs inputs{zeros, zeros};
  const cb::BlendSpace space = build(compass());
  const cb::BlendTree tree = must(cb::BlendTree::build(compass()));
  const cb::Strided<const float> parameters[] = {zeros, zeros};
  const cb::WeightBuffer places(5, zeros.size());
  cb::WeightBuffer weights(5, zeros.size());
  cb::ActiveBuffer active(2, zeros.size());
  CHECK(uses_pool([&] { return cb::evaluate_parallel(space, inputs, weights.view(), options); }));
  CHECK(uses_pool([&] {
    return cb::evaluate_parallel(space, inputs, {places.view(), places.view()}, weights.view(), options);
  }));
  CHECK(uses_pool([&] { return cb::evaluate_active_parallel(space, inputs, active.view(), {}, options); }));
  CHECK(uses_pool([&] { return cb::evaluate_parallel(tree, parameters, weights.view(), options); }));

  const Rig rig;
  const cb::ClipBank bank = rig.bank();
  const cb::Skeleton skeleton = rig.skeleton();
  Random random(1);
  const std::vector<Slot> slots = random_slots(600, 1, random);
  const cb::PoseLayer layers[] = {{&bank, frame_of(slots, 1)}};
  const std::vector<std::uint32_t> chosen = [&] {
    std::vector<std::uint32_t> all(slots.size());
    for (std::uint32_t i = 0; i < all.size(); ++i) all[i] = i;
    return all;
  }();
  std::vector<float> poses(slots.size() * bank.pose_size(cb::PoseLayout::joints));
  std::vector<float> matrices(slots.size() * skeleton.output_count() * 12);
  CHECK(uses_pool([&] { return cb::sample_poses_parallel(bank, layers[0].frame, {poses}, options); }));
  CHECK(uses_pool([&] { return cb::sample_poses_parallel(bank, layers[0].frame, chosen, {poses}, options); }));
  CHECK(uses_pool([&] { return cb::sample_poses_parallel(layers, {poses}, options); }));
  CHECK(uses_pool([&] { return cb::sample_poses_parallel(layers, chosen, {poses}, options); }));
  CHECK(uses_pool([&] { return cb::sample_matrices_parallel(layers, skeleton, {matrices}, options); }));
  CHECK(uses_pool([&] { return cb::sample_matrices_parallel(layers, skeleton, chosen, {matrices}, options); }));
  CHECK(uses_pool([&] { return cb::poses_to_matrices_parallel({poses}, skeleton, {matrices}, options); }));
  CHECK(uses_pool([&] { return cb::poses_to_matrices_parallel({poses}, skeleton, chosen, {matrices}, options); }));

  cb::Crowd crowd = stirred_crowd(20'000);
  CHECK(uses_pool([&] { return crowd.update_parallel(0.1f, options.pool); }) ==
        (std::thread::hardware_concurrency() > 1));
  CHECK(pool.most_tasks == 3);
  CHECK_FALSE(pool.was_flushing);

  pool.calls = 0;
  must(cb::evaluate(space, inputs, weights.view(), options));
  must(cb::evaluate_parallel(space, inputs.slice(0, 100), weights.view().slice(0, 100), options));
  for (const std::size_t few : {0, 1})
    must(cb::evaluate_parallel(space, inputs, weights.view(), {.pool = pool.with_workers(few)}));
  CHECK(pool.calls == 0);
}

TEST_CASE("a list of large and small crowds never nests calls into the pool", "[pool]") {
  WatchingPool pool;
  check_list_on(pool.with_workers(GENERATE(2, SIZE_MAX)), {70, 20'000, 0, 300, 1});
  CHECK(pool.calls >= 2);
  CHECK_FALSE(pool.was_nested);
  CHECK_FALSE(pool.was_flushing);
}

TEST_CASE("a pool that leaves tasks out leaves no character out", "[pool]") {
  WatchingPool pool{.room = GENERATE(std::size_t{0}, std::size_t{1})};
  check_list_on(pool.with_workers(4), {20'000, 70, 300});
}

TEST_CASE("a pool may have more workers than the machine has cores", "[pool]") {
  WorkerPool workers(std::thread::hardware_concurrency() + 5);
  check_list_on(workers.for_crowdblend(), {20'000, 70, 300});
}
