#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <mutex>
#include <thread>

#include "src/batch/parallel.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/oracle.hpp"

using namespace test;

namespace {

struct Range {
  std::size_t first;
  std::size_t count;
  std::thread::id thread;
  int arena_size;
};

template <class Work>
void in_arena_of(int threads, const Work& work) {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 8);
  tbb::task_arena(threads).execute(work);
}

/// The ranges that a batch of 9 clips is cut into, in an arena of 3 threads.
std::vector<Range> ranges_of(std::size_t size, const float* output) {
  std::vector<Range> ranges;
  std::mutex mutex;
  const auto record = [&](const cb::detail::Range& range) {
    const std::lock_guard lock(mutex);
    ranges.push_back({range.first, range.count, std::this_thread::get_id(), tbb::this_task_arena::max_concurrency()});
    return range.count;
  };
  std::size_t total = 0;
  in_arena_of(3, [&] {
    total = cb::detail::sum_in_pool({}, cb::detail::split_for(size, 9, output, 4), cb::detail::RangeWork(record));
  });
  CHECK(total == size);
  return ranges;
}

}  // namespace

TEST_CASE("any number of threads gives the same bits and the same count", "[threads]") {
  const cb::Algorithm algorithm = GENERATE(from_range(space_algorithms()));
  const cb::BlendSpace space = build(algorithm, square());
  Random random(9);
  const Crowd crowd = mixed_inputs(30'011, random);
  const cb::WeightBuffer expected = weigh(space, crowd);
  for (const int threads : {1, 2, 3, 8}) {
    std::vector<float> out(9 * crowd.size() + 1);
    const auto view = cb::WeightView::planes(out.data() + 1, 9, crowd.size());
    std::size_t invalid = 0;
    in_arena_of(threads, [&] { invalid = cb::evaluate_parallel(space, crowd.inputs(), view)->invalid_inputs; });
    CHECK(invalid == (crowd.size() + 7) / 13);
    CHECK(same_bits(view, expected.view()));
  }
}

TEST_CASE("ranges start on cache lines and run in the caller's arena", "[threads]") {
  alignas(64) const float line[16] = {};
  const std::vector<Range> ranges = ranges_of(100'000, line + 3);
  CHECK(ranges.size() > 1);
  for (const Range& range : ranges) {
    CHECK((range.first == 0 || (range.first + 3) % 16 == 0));
    CHECK(range.arena_size == 3);
  }
}

TEST_CASE("a small batch stays whole on the calling thread", "[threads]") {
  const std::vector<Range> ranges = ranges_of(500, nullptr);
  REQUIRE(ranges.size() == 1);
  CHECK(ranges[0].thread == std::this_thread::get_id());
}

TEST_CASE("cancelling the caller's task group leaves no weight unwritten", "[threads]") {
  const cb::BlendSpace space = build(cb::Algorithm::idw, square());
  Random random(10);
  const Crowd crowd = mixed_inputs(30'000, random);
  cb::WeightBuffer weights(9, crowd.size());
  in_arena_of(2, [&] {
    tbb::task_group group;
    group.run_and_wait([&] {
      group.cancel();
      cb::evaluate_parallel(space, crowd.inputs(), weights.view());
    });
  });
  CHECK(same_bits(weights.view(), weigh(space, crowd).view()));
}
