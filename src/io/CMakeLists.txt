find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

add_library(crowdblend_io STATIC
  cells.cpp
  csv_writer.cpp
  json.cpp
  line_reader.cpp
  output_file.cpp
  space_reader.cpp
  space_writer.cpp
  table_layout.cpp
  table_reader.cpp
  text.cpp)
add_library(crowdblend::io ALIAS crowdblend_io)
set_target_properties(crowdblend_io PROPERTIES EXPORT_NAME io)
crowdblend_own_target(crowdblend_io)
target_link_libraries(crowdblend_io PUBLIC crowdblend::crowdblend PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
