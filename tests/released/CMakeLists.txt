crowdblend_add_tests(released_tests fades_test.cpp offsets_test.cpp released_test.cpp)
target_link_libraries(released_tests PRIVATE crowdblend::io crowdblend_test_support)
target_compile_definitions(released_tests PRIVATE CROWDBLEND_RELEASED="${CMAKE_CURRENT_SOURCE_DIR}")
