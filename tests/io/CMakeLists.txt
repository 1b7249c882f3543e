crowdblend_add_tests(io_tests check_test.cpp godot_test.cpp space_file_test.cpp table_test.cpp trajectory_test.cpp
  unity_test.cpp)
target_link_libraries(io_tests PRIVATE crowdblend::io)
