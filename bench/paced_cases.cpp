// Calls as a game makes them: one every 16 ms, after other work has had the caches and the workers have gone to sleep.
#include <benchmark/benchmark.h>

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "bench/workload.hpp"

namespace crowdblend::bench {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds call_period{16};
/// More than the last-level cache that one core of a desktop CPU can use.
constexpr std::size_t world_bytes = std::size_t{64} << 20;
constexpr std::size_t cache_line_bytes = 64;

/// The rest of a game's frame: changes every cache line of a large world, and goes round it again until the call is
/// due.
void work_until(Clock::time_point due) {
  static std::vector<std::uint8_t> world(world_bytes);
  constexpr std::size_t bytes_between_clock_reads = std::size_t{64} << 10;
  for (std::size_t done = 0; done < world_bytes || Clock::now() < due; done += bytes_between_clock_reads) {
    std::uint8_t* part = &world[done % world_bytes];
    for (std::size_t i = 0; i < bytes_between_clock_reads; i += cache_line_bytes) ++part[i];
    benchmark::ClobberMemory();
  }
}

Job paced(Job job) {
  job.before = [] { work_until(Clock::now() + call_period); };
  return job;
}

Job angular_job(std::size_t characters, int threads) {
  const BlendSpace space = locomotion_space(Algorithm::angular, usual_clips);
  const Inputs inputs = pedestrians(characters);
  const WeightView weights = shared_weights({usual_clips, characters});
  const auto run = [=] {
    must(threads > 1 ? evaluate_parallel(space, inputs, weights) : evaluate(space, inputs, weights));
  };
  Job job = checked_job(run, weights, reference_for(space, inputs));
  job.threads = threads;
  return job;
}

}  // namespace

void add_paced_cases() {
  for (const int threads : thread_counts) {
    const std::string name = "angular" + threads_suffix(threads);
    for (const std::size_t characters : {10'000, 100'000, 1'000'000}) {
      add_case({"unpaced", name, usual_clips, characters}, [=] { return angular_job(characters, threads); });
      add_case({"paced", name, usual_clips, characters}, [=] { return paced(angular_job(characters, threads)); });
    }
  }
}

}  // namespace crowdblend::bench
