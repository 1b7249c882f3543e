#include "bench/case.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <memory>

#ifdef CROWDBLEND_BENCH_TBB
#include <tbb/task_arena.h>
#endif

#include "src/cycle_clock.hpp"

namespace crowdblend::bench {
namespace {

using namespace std::chrono_literals;
using TurnClock = std::chrono::steady_clock;

/// Reading the clock is a small part of a pass that takes this long.
constexpr auto shortest_pass = 20us;
constexpr auto usual_turn = 2ms;
/// A worker that has slept through other cases needs some milliseconds to be running on a core of its own.
constexpr auto threaded_turn = 25ms;
/// Other cases have had the caches, so a turn goes on for so many passes, unless they take over `longest_warming`.
constexpr std::size_t warming_passes = 3;
constexpr auto longest_warming = 10ms;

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

  /// One repetition, which is one turn.
  void run(benchmark::State& state) {
    if (!job_.run) prepare();
    Turn turn;
    timing::Cost cost;
    for ([[maybe_unused]] auto once : state) {
      in_arena(job_.threads, [&] { cost = cycle_clock().measure([&] { turn = take_turn(); }); });
    }
    state.counters["ns"] = turn.best_ns / static_cast<double>(job_.pass_size != 0 ? job_.pass_size : characters_);
    state.counters["ghz"] = cost.cycles / cost.ns;
    state.counters["passes"] = static_cast<double>(turn.passes);
    for (const auto& [name, value] : job_.facts) state.counters[name] = value;
  }

 private:
  struct Turn {
    /// Of one call of the job.
    double best_ns = std::numeric_limits<double>::infinity();
    std::size_t passes = 0;
  };

  void prepare() {
    job_ = prepare_();
    if (job_.error) job_.facts["error"] = job_.error();
  }

  TurnClock::duration time_pass() const {
    if (job_.before) job_.before();
    const auto begin = TurnClock::now();
    for (std::size_t call = 0; call < calls_in_pass_; ++call) {
      job_.run();
      benchmark::ClobberMemory();
    }
    return TurnClock::now() - begin;
  }

  bool is_over(const Turn& turn, TurnClock::duration elapsed) const {
    if (turn.passes == 0 || elapsed < (job_.threads > 1 ? threaded_turn : usual_turn)) return false;
    return turn.passes >= warming_passes || elapsed >= longest_warming;
  }

  Turn take_turn() {
    Turn turn;
    for (const auto begin = TurnClock::now(); !is_over(turn, TurnClock::now() - begin);) {
      const std::chrono::duration<double, std::nano> pass = time_pass();
      if (pass < shortest_pass && !job_.before) {
        calls_in_pass_ *= 2;
        continue;
      }
      turn.best_ns = std::min(turn.best_ns, pass.count() / static_cast<double>(calls_in_pass_));
      ++turn.passes;
    }
    return turn;
  }

  std::size_t characters_;
  std::function<Job()> prepare_;
  Job job_;
  std::size_t calls_in_pass_ = 1;
};

}  // namespace

void add_case(const CaseName& name, std::function<Job()> prepare) {
  const std::string path =
      name.group + '/' + name.implementation + '/' + std::to_string(name.clips) + '/' + std::to_string(name.characters);
  const auto timed = std::make_shared<Case>(name.characters, std::move(prepare));
  benchmark::RegisterBenchmark(path.c_str(), [timed](benchmark::State& state) { timed->run(state); })->Iterations(1);
}

std::string cycle_method() { return cycle_clock().method(); }

}  // namespace crowdblend::bench
