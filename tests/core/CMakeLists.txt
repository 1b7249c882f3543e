find_package(Threads REQUIRED)

crowdblend_add_tests(core_tests
  algorithms_test.cpp
  batch_test.cpp
  decimals_test.cpp
  engines_test.cpp
  refusals_test.cpp
  result_test.cpp
  walking_test.cpp
)
target_link_libraries(core_tests PRIVATE crowdblend_test_support crowdblend_test_allocations Threads::Threads)
if(TARGET rapidcheck)
  target_sources(core_tests PRIVATE properties_test.cpp)
  target_link_libraries(core_tests PRIVATE rapidcheck)
endif()
if(CROWDBLEND_WITH_TBB)
  target_sources(core_tests PRIVATE parallel_test.cpp)
  target_link_libraries(core_tests PRIVATE TBB::tbb)
endif()
