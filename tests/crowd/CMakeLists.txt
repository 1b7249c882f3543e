crowdblend_add_tests(crowd_tests
  crowd_test.cpp
  snapshot_test.cpp
  stages_test.cpp
  tree_test.cpp
)
target_link_libraries(crowd_tests PRIVATE crowdblend_test_support crowdblend_test_allocations)

add_test(NAME long_run COMMAND crowd_tests [long])
set_tests_properties(long_run PROPERTIES LABELS optimised)
