#include "bench/case.hpp"

#include <benchmark/benchmark.h>

#include <memory>
#include <optional>

#ifdef CROWDBLEND_BENCH_TBB
#include <tbb/task_arena.h>

#include <map>
#endif

#include "src/cli/cycle_clock.hpp"

namespace crowdblend::bench {
namespace {

/// From this size on, the planes are far larger than any cache, and a pass to warm them would only cost time.
constexpr std::size_t never_cached = 10'000'000;

cli::CycleClock& cycle_clock() {
  static cli::CycleClock clock;
  return clock;
}

void in_arena([[maybe_unused]] int threads, const std::function<void()>& work) {
#ifdef CROWDBLEND_BENCH_TBB
  static std::map<int, tbb::task_arena> arenas;
  arenas.try_emplace(threads, threads).first->second.execute(work);
#else
  work();
#endif
}

class Case {
 public:
  Case(std::size_t characters, std::function<Job()> prepare) : characters_(characters), prepare_(std::move(prepare)) {}

  void run(benchmark::State& state) {
    if (!job_.run) {
      job_ = prepare_();
      if (job_.error) error_ = job_.error();
    }
    cli::Cost cost;
    in_arena(job_.threads, [&] { cost = time_passes(state); });
    const double characters = static_cast<double>(state.iterations()) * static_cast<double>(characters_);
    state.counters["ns"] = cost.ns / characters;
    state.counters["cycles"] = cost.cycles / characters;
    if (error_) state.counters["error"] = *error_;
  }

 private:
  cli::Cost time_passes(benchmark::State& state) const {
    if (characters_ < never_cached) job_.run();
    return cycle_clock().measure([&] {
      for ([[maybe_unused]] auto pass : state) {
        job_.run();
        benchmark::ClobberMemory();
      }
    });
  }

  std::size_t characters_;
  std::function<Job()> prepare_;
  Job job_;
  std::optional<double> error_;
};

}  // namespace

void add_case(const CaseName& name, std::function<Job()> prepare) {
  const auto path =
      name.group + '/' + name.implementation + '/' + std::to_string(name.clips) + '/' + std::to_string(name.characters);
  const auto timed = std::make_shared<Case>(name.characters, std::move(prepare));
  benchmark::RegisterBenchmark(path.c_str(), [timed](benchmark::State& state) { timed->run(state); })->UseRealTime();
}

std::string cycle_method() { return cycle_clock().method(); }

}  // namespace crowdblend::bench
