crowdblend_add_tests(pose_tests
  bank_test.cpp compact_test.cpp layers_test.cpp matrices_test.cpp pose_test.cpp refusals_test.cpp)
target_link_libraries(pose_tests PRIVATE crowdblend_test_support crowdblend_test_allocations)
