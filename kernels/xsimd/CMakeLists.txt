find_package(xsimd REQUIRED)

target_sources(crowdblend PRIVATE tables.cpp avx2.cpp avx512.cpp)
# Only the headers' path: linking the target would make every consumer of the static library find xsimd too.
get_target_property(xsimd_headers xsimd INTERFACE_INCLUDE_DIRECTORIES)
target_include_directories(crowdblend SYSTEM PRIVATE ${xsimd_headers})

# Optimised in every build type. Otherwise inline functions are emitted with these instructions, and the linker may
# give those copies to code that runs on any CPU.
set_source_files_properties(avx2.cpp TARGET_DIRECTORY crowdblend
  PROPERTIES COMPILE_OPTIONS "-O3;-mavx2;-mfma;-mno-avx512f")
set_source_files_properties(avx512.cpp TARGET_DIRECTORY crowdblend
  PROPERTIES COMPILE_OPTIONS "-O3;-mfma;-mavx512f;-mavx512cd;-mavx512dq;-mavx512bw;-mavx512vl")
