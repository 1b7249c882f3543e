crowdblend_add_tests(io_tests check_test.cpp godot_project_test.cpp godot_states_test.cpp godot_test.cpp
  godot_timing_test.cpp space_file_test.cpp table_test.cpp trajectory_test.cpp
  unity_clips_test.cpp unity_states_test.cpp unity_test.cpp)
target_link_libraries(io_tests PRIVATE crowdblend::io crowdblend_trajectory)

if(TARGET crowdblend_model)
  crowdblend_add_tests(model_reader_tests model_limits_test.cpp model_reader_test.cpp)
  target_link_libraries(model_reader_tests PRIVATE crowdblend_model_tools nlohmann_json::nlohmann_json)

  crowdblend_add_tests(measure_tests measure_test.cpp model_test.cpp)
  target_link_libraries(measure_tests PRIVATE crowdblend_model_tools)
  target_compile_definitions(measure_tests PRIVATE CROWDBLEND_MANNEQUIN="${PROJECT_SOURCE_DIR}/examples/mannequin.glb")
endif()
