crowdblend_add_tests(playback_tests
  clocks_test.cpp
  events_test.cpp
  histories_test.cpp
  loops_test.cpp
  refusals_test.cpp
  resources_test.cpp
  restarts_test.cpp
  rules_test.cpp
  slots_test.cpp
  snapshots_test.cpp
  states_test.cpp
  stride_test.cpp
  ties_test.cpp
)
target_link_libraries(playback_tests PRIVATE crowdblend_test_support crowdblend_test_allocations)
# The longest under the sanitizers, so it starts first.
set_tests_properties(playback_tests PROPERTIES COST 100)
