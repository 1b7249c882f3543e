# crowdblend_add_cli_tests(<name> <source>...): tests that run the program through shell.hpp.
function(crowdblend_add_cli_tests name)
  crowdblend_add_tests(${name} ${ARGN})
  add_dependencies(${name} crowdblend_cli)
  target_compile_definitions(${name} PRIVATE CROWDBLEND_PROGRAM="$<TARGET_FILE:crowdblend_cli>"
    CROWDBLEND_CLI_VERSION="${PROJECT_VERSION}")
endfunction()

crowdblend_add_cli_tests(cli_tests cli_test.cpp import_test.cpp inspect_test.cpp playback_test.cpp
  terminal_test.cpp trajectory_test.cpp)

if(TARGET SQLite::SQLite3)
  target_sources(cli_tests PRIVATE jupedsim_test.cpp)
  target_link_libraries(cli_tests PRIVATE SQLite::SQLite3)
endif()

if(TARGET crowdblend_model)
  crowdblend_add_cli_tests(cli_measure_tests measure_test.cpp)
  target_compile_definitions(cli_measure_tests
    PRIVATE CROWDBLEND_MANNEQUIN="${PROJECT_SOURCE_DIR}/examples/mannequin.glb")

  crowdblend_add_cli_tests(animate_tests animate_test.cpp)
  target_link_libraries(animate_tests PRIVATE crowdblend_model)
  target_compile_definitions(animate_tests PRIVATE CROWDBLEND_EXAMPLES="${PROJECT_SOURCE_DIR}/examples"
    CROWDBLEND_MANNEQUIN="${PROJECT_SOURCE_DIR}/examples/mannequin.glb")
endif()
