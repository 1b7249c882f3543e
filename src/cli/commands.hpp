// The commands, each in a file of its own. They throw UsageError or io::Failure, which main() reports.
#pragma once

#include <optional>
#include <stdexcept>
#include <string>

namespace crowdblend::cli {

/// A fault in the arguments, not in a file.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct EvalArgs {
  std::string space;
  /// Exactly one of `at` and `inputs` is set.
  std::optional<std::string> at;
  std::optional<std::string> inputs;
  std::string output = "-";
  std::optional<std::string> kernel;
  /// 0 means every core.
  int threads = 0;
};

struct BenchArgs {
  std::optional<std::string> space;
};

void run_kernels();
void run_eval(const EvalArgs& args);
void run_bench(const BenchArgs& args);

}  // namespace crowdblend::cli
