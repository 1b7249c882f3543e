// Takes Google Benchmark's flags. scripts/benchmarks.py runs it and makes the tables.
#include <benchmark/benchmark.h>

#include <string>

#include "bench/case.hpp"
#include "crowdblend/kernel.hpp"

int main(int argc, char** argv) {
  namespace bench = crowdblend::bench;
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;

  benchmark::AddCustomContext("cycle_method", bench::cycle_method());
  benchmark::AddCustomContext("default_kernel", std::string(crowdblend::Kernel().name()));
  benchmark::AddCustomContext("compiler", CROWDBLEND_BENCH_COMPILER);

  bench::add_weight_cases();
  bench::add_position_cases();
  bench::add_layout_cases();
  bench::add_paced_cases();
  bench::add_floor_cases();
  bench::add_active_cases();
  bench::add_build_cases();
  bench::add_frame_cases();
  bench::add_walk_cases();
  bench::add_pose_cases();
  bench::add_bank_cases();
  bench::add_matrix_cases();
  const bool ran = benchmark::RunSpecifiedBenchmarks() > 0;
  benchmark::Shutdown();
  return ran ? 0 : 1;
}
