# On Windows, GCC aligns the stack to 16 bytes only, yet moves AVX registers to it with instructions that need 32 or 64
# (GCC bug 54412). From binutils 2.38 on, the assembler can put in the unaligned ones, which are as fast.
if(WIN32 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-Wa,-muse-unaligned-vector-move CROWDBLEND_HAS_UNALIGNED_MOVES)
  if(NOT CROWDBLEND_HAS_UNALIGNED_MOVES)
    message(STATUS "crowdblend: binutils is older than 2.38, so the AVX2 and AVX-512 kernels are left out")
    set(CROWDBLEND_OMIT_TARGETS HWY_AVX3+HWY_AVX2)
    set(CROWDBLEND_WITH_XSIMD OFF)
  endif()
endif()

# An option for code that runs once and takes long to optimise. MSVC would warn that it overrides the build type's. And
# MinGW's ar and ld take minutes over an object in which nothing is inlined, since each function is a section.
if(MINGW)
  set(crowdblend_unoptimised -O1)
else()
  set(crowdblend_unoptimised $<$<NOT:$<BOOL:${MSVC}>>:-O0>)
endif()

# Settings for each target of this project. They are private, so none reaches a consumer.
function(crowdblend_own_target target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  set_target_properties(${target} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF CXX_EXTENSIONS OFF
    POSITION_INDEPENDENT_CODE ON)
  # Most of a small file's time goes on the system's headers, so files are compiled in batches, which takes a third of
  # the time. CMAKE_UNITY_BUILD=OFF turns that off.
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 24)
  endif()
  # Private headers are included by their path from the root: "kernels/kernel.hpp", "src/batch/ranges.hpp".
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  # Same bits everywhere: the compiler may neither fuse nor reorder arithmetic, whatever the host's flags say.
  if(MSVC)
    # From Visual Studio 2022 on, /fp:precise does not fuse. clang-cl has to be told.
    target_compile_options(${target} PRIVATE /fp:precise /utf-8 /permissive- /bigobj /W3
      $<$<COMPILE_LANGUAGE:CXX>:/Zc:__cplusplus>
      $<IF:$<CXX_COMPILER_ID:Clang>,/clang:-ffp-contract=off,/Zc:preprocessor>
      $<$<BOOL:${CROWDBLEND_WERROR}>:/WX>)
    target_compile_definitions(${target} PRIVATE NOMINMAX _CRT_SECURE_NO_WARNINGS)
  elseif(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
    target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off
      -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
      $<$<BOOL:${CROWDBLEND_WERROR}>:-Werror>)
    if(CMAKE_CXX_COMPILER_ID MATCHES Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 19)
      # It reports a deprecated call inside the stable_sort of libstdc++ 12.
      target_compile_options(${target} PRIVATE -Wno-error=deprecated-declarations)
    endif()
  endif()
  if(WIN32 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # Unoptimised, a batch of files has more sections than an ordinary object file can hold.
    target_compile_options(${target} PRIVATE -Wa,-mbig-obj
      "$<$<BOOL:${CROWDBLEND_HAS_UNALIGNED_MOVES}>:-Wa,-muse-unaligned-vector-move>")
  endif()
endfunction()
