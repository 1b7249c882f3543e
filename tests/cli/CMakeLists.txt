crowdblend_add_tests(cli_tests cli_test.cpp)
add_dependencies(cli_tests crowdblend_cli)
target_compile_definitions(cli_tests PRIVATE CROWDBLEND_PROGRAM="$<TARGET_FILE:crowdblend_cli>"
  CROWDBLEND_CLI_VERSION="${PROJECT_VERSION}")
