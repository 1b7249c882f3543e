# Every test build compiles these, so that they cannot rot. scripts/fuzz.sh links them with libFuzzer.
option(CROWDBLEND_FUZZ "Link the fuzz targets with libFuzzer (Clang)" OFF)

foreach(name IN ITEMS godot snapshot space_file table trajectory unity)
  if(CROWDBLEND_FUZZ)
    add_executable(fuzz_${name} ${name}.cpp)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT ${name}.cpp)
    target_compile_options(fuzz_${name} PRIVATE -O0)
  endif()
  crowdblend_own_target(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE crowdblend::io)
endforeach()
