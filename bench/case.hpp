// A benchmark case: one piece of work, timed for each character and checked against the reference.
#pragma once

#include <cstddef>
#include <functional>
#include <string>

namespace crowdblend::bench {

/// Registered as "group/implementation/clips/characters", which scripts/benchmarks.py takes apart.
struct CaseName {
  std::string group;
  std::string implementation;
  std::size_t clips;
  std::size_t characters;
};

struct Job {
  /// What is timed: one pass over all the characters.
  std::function<void()> run;
  /// Optional: runs the job and gives its largest difference from the reference. Called once, and not timed.
  std::function<double()> error{};
  /// The size of the TBB arena that `run` is called in.
  int threads = 1;
  /// Optional, in a frame case: changes the inputs before each frame, and is not timed.
  std::function<void()> before{};
  /// In a frame case: the memory that all the characters take. In a best case: the bank's.
  std::size_t bytes = 0;
  /// In a frame case: the checked characters that took another path than the reference's, which `error` leaves out.
  std::size_t strays = 0;
  /// In a best case: the characters that one `run` covers. 0 is all of them.
  std::size_t pass_size = 0;
};

/// `prepare` is called once, and only if the case is selected. The case reports the counters `ns` and `cycles`, both
/// for one character, and `error`.
void add_case(const CaseName& name, std::function<Job()> prepare);

/// As add_case(), but each repetition is `frames` passes that are timed one by one. The counters cover the `frames` of
/// all repetitions so far: `ns` and `cycles` are the median frame's, `p99` is the 99th percentile's ns, and they and
/// `bytes` are for one character. `strays` is the job's.
void add_frame_case(const CaseName& name, std::size_t frames, std::function<Job()> prepare);

/// As add_case(), but each repetition is `passes` passes that are timed one by one. `ns` and `cycles` are those of the
/// fastest in the repetition. It also reports `passes`, and the job's `bytes`.
void add_best_case(const CaseName& name, std::size_t passes, std::function<Job()> prepare);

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
void add_tree_cases();
void add_pose_cases();
void add_bank_cases();
void add_matrix_cases();

}  // namespace crowdblend::bench
