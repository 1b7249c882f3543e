find_package(Threads REQUIRED)

add_executable(guest_tests stack_test.cpp)
crowdblend_own_target(guest_tests)
target_link_libraries(guest_tests PRIVATE crowdblend_test_main crowdblend_test_support crowdblend_test_allocations
  Threads::Threads)
add_test(NAME stack_bound COMMAND guest_tests [stack])
set_tests_properties(stack_bound PROPERTIES LABELS optimised)

if(CROWDBLEND_WITH_TBB)
  target_sources(guest_tests PRIVATE tbb_test.cpp)
  target_link_libraries(guest_tests PRIVATE TBB::tbb)
  # Each in a process of its own, where it is the first use of TBB.
  foreach(case IN ITEMS mode_crowd mode_crowds mode_batch isolation no_threads)
    add_test(NAME guest_${case} COMMAND guest_tests [${case}])
  endforeach()
  # It repeats one call 720 times, which takes minutes under a sanitizer.
  set_tests_properties(guest_isolation PROPERTIES LABELS optimised)
endif()
