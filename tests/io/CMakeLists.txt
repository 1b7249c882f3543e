crowdblend_add_tests(io_tests space_file_test.cpp table_test.cpp)
target_link_libraries(io_tests PRIVATE crowdblend::io)
