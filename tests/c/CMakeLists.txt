crowdblend_add_tests(c_api_tests c_api_test.cpp host_test.cpp layouts_test.cpp matrices_test.cpp
  playback_test.cpp poses_test.cpp)
target_link_libraries(c_api_tests PRIVATE crowdblend_test_support crowdblend_test_allocations)
target_compile_definitions(c_api_tests PRIVATE CROWDBLEND_RELEASE="${PROJECT_VERSION}")
if(CROWDBLEND_BUILD_IO)
  target_sources(c_api_tests PRIVATE files_test.cpp)
  target_link_libraries(c_api_tests PRIVATE crowdblend::io)
endif()

add_executable(c_without_io without_io_test.c ${PROJECT_SOURCE_DIR}/src/c/without_io.cpp)
crowdblend_own_target(c_without_io)
target_link_libraries(c_without_io PRIVATE crowdblend::crowdblend)
add_test(NAME c_without_io COMMAND c_without_io)
