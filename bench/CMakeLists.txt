if(MSVC)
  message(FATAL_ERROR "crowdblend's benchmarks need GCC or Clang, whose flags define the baselines. "
    "Set CROWDBLEND_BUILD_BENCHMARKS to OFF; `crowdblend bench` still times the kernels.")
endif()

add_executable(crowdblend_bench
  main.cpp case.cpp frame_check.cpp rigs.cpp scenes.cpp slots.cpp workload.cpp
  matrix_plain.cpp plain.cpp plain_frame.cpp
  active_cases.cpp bank_cases.cpp build_cases.cpp floor_cases.cpp frame_cases.cpp layout_cases.cpp matrix_cases.cpp
  paced_cases.cpp pose_cases.cpp position_cases.cpp walk_cases.cpp weight_cases.cpp)
crowdblend_own_target(crowdblend_bench)
target_link_libraries(crowdblend_bench PRIVATE crowdblend::crowdblend benchmark::benchmark)
target_compile_definitions(crowdblend_bench PRIVATE
  CROWDBLEND_BENCH_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
# Link-time optimisation would inline the plain baseline.
set_target_properties(crowdblend_bench PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)

set_source_files_properties(matrix_plain.cpp plain.cpp plain_frame.cpp PROPERTIES
  COMPILE_OPTIONS "-O2;-fno-math-errno")

# A target of its own, so that its flags reach no other file. Nor do they reach the linker, where -ffast-math would make
# the whole process flush denormals.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native CROWDBLEND_HAS_MARCH_NATIVE)
add_library(crowdblend_loops OBJECT loops.cpp)
target_compile_features(crowdblend_loops PRIVATE cxx_std_20)
target_include_directories(crowdblend_loops PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(crowdblend_loops PRIVATE -O3 $<$<BOOL:${CROWDBLEND_HAS_MARCH_NATIVE}>:-march=native> -ffast-math
  -Wall -Wextra)
set_target_properties(crowdblend_loops PROPERTIES POSITION_INDEPENDENT_CODE ON INTERPROCEDURAL_OPTIMIZATION OFF)
target_link_libraries(crowdblend_bench PRIVATE crowdblend_loops)

if(CROWDBLEND_WITH_TBB)
  target_link_libraries(crowdblend_bench PRIVATE TBB::tbb)
  target_compile_definitions(crowdblend_bench PRIVATE CROWDBLEND_BENCH_TBB)
endif()

function(crowdblend_add_floor name)
  add_library(crowdblend_floor_${name} OBJECT floor_loops.cpp)
  crowdblend_own_target(crowdblend_floor_${name})
  target_compile_options(crowdblend_floor_${name} PRIVATE -O3 ${ARGN})
  target_link_libraries(crowdblend_bench PRIVATE crowdblend_floor_${name})
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  crowdblend_add_floor(avx2 -mavx2 -mno-avx512f)
  crowdblend_add_floor(avx512 -mavx512f)
  target_compile_definitions(crowdblend_bench PRIVATE CROWDBLEND_BENCH_FLOOR)
endif()
