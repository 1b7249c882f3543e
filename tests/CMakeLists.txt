# Test code is compiled with little optimisation, which halves its build time. The library keeps the build type's.
add_library(crowdblend_test_main STATIC support/main.cpp)
crowdblend_own_target(crowdblend_test_main)
target_link_libraries(crowdblend_test_main PUBLIC Catch2::Catch2)
target_compile_options(crowdblend_test_main PUBLIC ${crowdblend_unoptimised})

add_library(crowdblend_test_support STATIC support/oracle.cpp support/rigs.cpp support/spaces.cpp)
crowdblend_own_target(crowdblend_test_support)
target_link_libraries(crowdblend_test_support PUBLIC crowdblend::crowdblend)

# An object library, so that its operator new always replaces the standard one. ThreadSanitizer does not allow that.
add_library(crowdblend_test_allocations OBJECT support/allocations.cpp)
crowdblend_own_target(crowdblend_test_allocations)

set(CROWDBLEND_PROPERTY_CASES 100 CACHE STRING "Random cases for each property")
set(CROWDBLEND_TEST_FILTER "" CACHE STRING "A Catch2 test spec for every test program, such as ~[heavy]")

# crowdblend_add_tests(<name> <source>...): one Catch2 program, run as one CTest test with a fixed RapidCheck seed.
function(crowdblend_add_tests name)
  add_executable(${name} ${ARGN})
  crowdblend_own_target(${name})
  target_link_libraries(${name} PRIVATE crowdblend::crowdblend crowdblend_test_main)
  add_test(NAME ${name} COMMAND ${name} ${CROWDBLEND_TEST_FILTER})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1 max_success=${CROWDBLEND_PROPERTY_CASES}")
endfunction()

add_subdirectory(same_bits)
if(WIN32)
  return()  # The others use POSIX processes and memory pages.
endif()

add_subdirectory(c)
add_subdirectory(core)
add_subdirectory(crowd)
add_subdirectory(guest)
add_subdirectory(playback)
add_subdirectory(pose)
if(CROWDBLEND_BUILD_IO)
  add_subdirectory(io)
  add_subdirectory(fuzz)
  add_subdirectory(released)
endif()
if(CROWDBLEND_BUILD_CLI)
  add_subdirectory(cli)
  add_subdirectory(docs)
endif()

add_test(NAME manifests WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMAND ${CMAKE_COMMAND} -DVERSION=${PROJECT_VERSION} -P tests/consumer/manifests.cmake)

# scripts/portability.sh runs the ways that embed the library.
if(CROWDBLEND_INSTALL AND CROWDBLEND_BUILD_CLI AND CROWDBLEND_BUILD_SHARED)
  foreach(way IN ITEMS find_package cpack pkg_config)
    add_test(NAME consume_${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consumer/consume.sh ${way} ${PROJECT_BINARY_DIR})
    # Each install writes the build's manifest.
    set_tests_properties(consume_${way} PROPERTIES RESOURCE_LOCK install)
  endforeach()
endif()
