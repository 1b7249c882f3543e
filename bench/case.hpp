// A benchmark case: one piece of work, timed for each character and checked against the reference.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>

namespace crowdblend::bench {

/// Registered as "group/implementation/clips/characters", which scripts/benchmarks.py takes apart.
struct CaseName {
  std::string group;
  std::string implementation;
  std::size_t clips;
  std::size_t characters;
};

/// What a case reports beside its time, by name: "error", "strays", "farthest", "bytes" or "playing".
using Facts = std::map<std::string, double>;

struct Job {
  /// What is timed: one call for all the characters, or for the next `pass_size`.
  std::function<void()> run;
  /// Optional: runs the job and gives its largest difference from the reference. Called once, and not timed.
  std::function<double()> error{};
  /// The size of the TBB arena that `run` is called in.
  int threads = 1;
  /// Optional: changes the inputs before each call, and is not timed.
  std::function<void()> before{};
  /// The characters that one `run` covers. 0 is all of them.
  std::size_t pass_size = 0;
  Facts facts{};
};

/// The `pass_size` of plain code. Its passes are then no longer than the library's, and as likely to find the machine
/// quiet.
inline constexpr std::size_t plain_pass = 500;

#ifdef CROWDBLEND_BENCH_TBB
inline constexpr int thread_counts[] = {1, 2};
#else
inline constexpr int thread_counts[] = {1};
#endif

/// The end of an implementation's name.
inline std::string threads_suffix(int threads) { return threads == 1 ? "" : "-threads" + std::to_string(threads); }

/// `prepare` is called once, and only if the case is selected. Each repetition is a turn of a few milliseconds, whose
/// passes are timed one by one. It reports the best pass's `ns` per character, `ghz`, `passes` and the job's facts.
void add_case(const CaseName& name, std::function<Job()> prepare);

/// How the cycles are found.
std::string cycle_method();

// Each file of cases has one of these, and main() calls them all.
void add_weight_cases();
void add_position_cases();
void add_layout_cases();
void add_paced_cases();
void add_floor_cases();
void add_active_cases();
void add_build_cases();
void add_frame_cases();
void add_walk_cases();
void add_pose_cases();
void add_bank_cases();
void add_matrix_cases();

}  // namespace crowdblend::bench
