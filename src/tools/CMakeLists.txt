# What only the program needs. The archives let tests link these parts, and are not installed.

# Recordings, and the tables that they are written in.
add_library(crowdblend_trajectory STATIC
  recordings/clues.cpp
  recordings/columns.cpp
  recordings/fixes.cpp
  recordings/format.cpp
  recordings/stamps.cpp
  recordings/text_rows.cpp
  recordings/trajectory.cpp
  recordings/units.cpp
  tables/cells.cpp
  tables/csv_writer.cpp
  tables/doubtful_ids.cpp
  tables/table_layout.cpp
  tables/table_reader.cpp)
crowdblend_own_target(crowdblend_trajectory)
target_link_libraries(crowdblend_trajectory PUBLIC crowdblend::io PRIVATE fmt::fmt)
if(TARGET SQLite::SQLite3)
  target_sources(crowdblend_trajectory PRIVATE recordings/jupedsim.cpp)
  target_link_libraries(crowdblend_trajectory PRIVATE SQLite::SQLite3)
else()
  target_sources(crowdblend_trajectory PRIVATE recordings/without_sqlite.cpp)
endif()

# Measuring a model's clips, and writing a crowd of it.
if(TARGET crowdblend_model)
  add_library(crowdblend_model_tools STATIC
    animate/crowd_file.cpp
    animate/figure.cpp
    animate/glb_builder.cpp
    animate/motion.cpp
    animate/route.cpp
    animate/slide.cpp
    animate/timetable.cpp
    measure/layout.cpp
    measure/measure.cpp)
  crowdblend_own_target(crowdblend_model_tools)
  target_link_libraries(crowdblend_model_tools PUBLIC crowdblend_model crowdblend_trajectory
    PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
endif()

if(CROWDBLEND_BUILD_CLI)
  add_subdirectory(cli)
  target_sources(crowdblend_cli PRIVATE plot/plot.cpp plot/svg.cpp)
endif()
