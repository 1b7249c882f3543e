find_package(Threads REQUIRED)

add_executable(guest_tests memory_test.cpp pool_test.cpp stack_test.cpp)
crowdblend_own_target(guest_tests)
target_link_libraries(guest_tests PRIVATE crowdblend_test_main crowdblend_test_support crowdblend_test_allocations
  Threads::Threads)
add_test(NAME stack_bound COMMAND guest_tests [stack])
set_tests_properties(stack_bound PROPERTIES LABELS optimised)
add_test(NAME guest_memory COMMAND guest_tests [memory])
add_test(NAME guest_pool COMMAND guest_tests [pool])

if(CROWDBLEND_BUILD_SHARED AND NOT APPLE)
  add_executable(unload_test unload_test.c)
  crowdblend_own_target(unload_test)
  target_include_directories(unload_test PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(unload_test PRIVATE ${CMAKE_DL_LIBS})
  # Under a sanitizer, the program must bring the C++ runtime that the library will use.
  set_target_properties(unload_test PROPERTIES LINKER_LANGUAGE CXX)
  add_dependencies(unload_test crowdblend_c)
  add_test(NAME guest_unload COMMAND unload_test $<TARGET_FILE:crowdblend_c>)
endif()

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
