find_package(Threads REQUIRED)

crowdblend_add_tests(same_bits_tests same_bits_test.cpp)
target_link_libraries(same_bits_tests PRIVATE crowdblend_test_support Threads::Threads)
if(CROWDBLEND_WITH_TBB)
  find_package(TBB REQUIRED)
  target_link_libraries(same_bits_tests PRIVATE TBB::tbb)
  target_compile_definitions(same_bits_tests PRIVATE CROWDBLEND_WITH_TBB)
endif()
