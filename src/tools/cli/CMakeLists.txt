add_executable(crowdblend_cli bench.cpp check.cpp common.cpp eval.cpp fatal.cpp import.cpp kernels.cpp load.cpp
  main.cpp plot.cpp replay.cpp replay_options.cpp replay_outputs.cpp replay_rows.cpp trajectories.cpp)
crowdblend_own_target(crowdblend_cli)
set_target_properties(crowdblend_cli PROPERTIES OUTPUT_NAME crowdblend RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(crowdblend_cli PRIVATE crowdblend::io crowdblend_trajectory CLI11::CLI11 fmt::fmt)
target_compile_definitions(crowdblend_cli PRIVATE CROWDBLEND_CLI_VERSION="${PROJECT_VERSION}")

# Arguments are parsed once, and optimising CLI11 is the slowest step of the program's build.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS ${crowdblend_unoptimised})

if(MINGW)
  target_link_options(crowdblend_cli PRIVATE -municode)  # It starts at wmain().
endif()

if(CROWDBLEND_WITH_TBB)
  target_link_libraries(crowdblend_cli PRIVATE TBB::tbb)
  target_compile_definitions(crowdblend_cli PRIVATE CROWDBLEND_CLI_WITH_TBB)
endif()

# The commands that read models. crowdblend_model defines CROWDBLEND_WITH_GLTF.
if(TARGET crowdblend_model)
  target_sources(crowdblend_cli PRIVATE animate.cpp measure.cpp models.cpp)
  target_link_libraries(crowdblend_cli PRIVATE crowdblend_model_tools)
endif()
