#include "bench/case.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <memory>
#include <optional>
#include <vector>

#ifdef CROWDBLEND_BENCH_TBB
#include <tbb/task_arena.h>

#include <map>
#endif

#include "src/cycle_clock.hpp"

namespace crowdblend::bench {
namespace {

timing::CycleClock& cycle_clock() {
  static timing::CycleClock clock;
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
    start(state);
    timing::Cost cost;
    in_arena(job_.threads, [&] { cost = time_passes(state); });
    const double characters = static_cast<double>(state.iterations()) * static_cast<double>(characters_);
    state.counters["ns"] = cost.ns / characters;
    state.counters["cycles"] = cost.cycles / characters;
  }

  void run_frames(benchmark::State& state) {
    start(state);
    timing::Cost cost;
    in_arena(job_.threads, [&] { cost = time_frames(state); });
    std::sort(frame_ns_.begin(), frame_ns_.end());
    const auto characters = static_cast<double>(characters_);
    const auto percentile = [&](std::size_t rank) {
      return frame_ns_[(frame_ns_.size() * rank - 1) / 100] / characters;
    };
    state.counters["ns"] = percentile(50);
    state.counters["cycles"] = percentile(50) * cost.cycles / cost.ns;
    state.counters["p99"] = percentile(99);
    state.counters["frames"] = static_cast<double>(frame_ns_.size());
    state.counters["bytes"] = static_cast<double>(job_.bytes) / characters;
    state.counters["strays"] = static_cast<double>(job_.strays);
  }

  void run_best(benchmark::State& state) {
    start(state);
    frame_ns_.clear();
    timing::Cost cost;
    in_arena(job_.threads, [&] { cost = time_frames(state); });
    const double ns = std::ranges::min(frame_ns_) / static_cast<double>(job_.pass_size ? job_.pass_size : characters_);
    state.counters["ns"] = ns;
    state.counters["cycles"] = ns * cost.cycles / cost.ns;
    state.counters["passes"] = static_cast<double>(frame_ns_.size());
    state.counters["bytes"] = static_cast<double>(job_.bytes);
  }

 private:
  void start(benchmark::State& state) {
    if (!job_.run) {
      job_ = prepare_();
      if (job_.error) error_ = job_.error();
    }
    if (error_) state.counters["error"] = *error_;
  }

  /// The nanoseconds that the frame took.
  double next_frame() const {
    if (job_.before) job_.before();
    const auto begin = std::chrono::steady_clock::now();
    job_.run();
    return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - begin).count();
  }

  /// A worker that has slept through many other cases needs some milliseconds to be running on a core of its own.
  void wake_workers() const {
    const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(job_.threads > 1 ? 50 : 0);
    while (std::chrono::steady_clock::now() < end) next_frame();
  }

  timing::Cost time_frames(benchmark::State& state) {
    wake_workers();
    next_frame();  // Other cases have had the caches since the last repetition.
    return cycle_clock().measure([&] {
      for ([[maybe_unused]] auto pass : state) frame_ns_.push_back(next_frame());
    });
  }

  timing::Cost time_passes(benchmark::State& state) const {
    wake_workers();
    job_.run();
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
  std::vector<double> frame_ns_;
};

std::string path_of(const CaseName& name) {
  return name.group + '/' + name.implementation + '/' + std::to_string(name.clips) + '/' +
         std::to_string(name.characters);
}

/// Each repetition has just so many passes.
void add_counted_case(const CaseName& name, std::size_t passes, std::function<Job()> prepare,
                      void (Case::*run)(benchmark::State&)) {
  const auto timed = std::make_shared<Case>(name.characters, std::move(prepare));
  benchmark::RegisterBenchmark(path_of(name).c_str(), [timed, run](benchmark::State& state) { (*timed.*run)(state); })
      ->Iterations(static_cast<benchmark::IterationCount>(passes))
      ->UseRealTime();
}

}  // namespace

void add_case(const CaseName& name, std::function<Job()> prepare) {
  const auto timed = std::make_shared<Case>(name.characters, std::move(prepare));
  benchmark::RegisterBenchmark(path_of(name).c_str(), [timed](benchmark::State& state) {
    timed->run(state);
  })->UseRealTime();
}

void add_frame_case(const CaseName& name, std::size_t frames, std::function<Job()> prepare) {
  add_counted_case(name, frames, std::move(prepare), &Case::run_frames);
}

void add_best_case(const CaseName& name, std::size_t passes, std::function<Job()> prepare) {
  add_counted_case(name, passes, std::move(prepare), &Case::run_best);
}

std::string cycle_method() { return cycle_clock().method(); }

}  // namespace crowdblend::bench
