# Settings for each target of this project. They are private, so none reaches a consumer.
function(crowdblend_own_target target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  set_target_properties(${target} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF CXX_EXTENSIONS OFF
    POSITION_INDEPENDENT_CODE ON)
  # Private headers are included by their path from the root: "kernels/kernel.hpp", "src/batch/ranges.hpp".
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    # Same bits everywhere: the compiler may neither fuse nor reorder arithmetic, whatever the host's flags say.
    target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off
      -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
      $<$<BOOL:${CROWDBLEND_WERROR}>:-Werror>)
  endif()
endfunction()
