add_library(crowdblend_c_objects OBJECT batches.cpp crowds.cpp spaces.cpp)
crowdblend_own_target(crowdblend_c_objects)
target_include_directories(crowdblend_c_objects PRIVATE ${PROJECT_SOURCE_DIR}/include)
set_target_properties(crowdblend_c_objects PROPERTIES CXX_VISIBILITY_PRESET hidden)
target_sources(crowdblend PRIVATE $<TARGET_OBJECTS:crowdblend_c_objects>)

if(NOT CROWDBLEND_BUILD_SHARED)
  return()
endif()

# The C functions alone, for callers in other languages. Its own name keeps -lcrowdblend static.
add_library(crowdblend_c SHARED $<TARGET_OBJECTS:crowdblend_c_objects>)
add_library(crowdblend::c ALIAS crowdblend_c)
target_link_libraries(crowdblend_c PRIVATE crowdblend)
target_include_directories(crowdblend_c PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(crowdblend_c PROPERTIES EXPORT_NAME c LINKER_LANGUAGE CXX VERSION ${PROJECT_VERSION} SOVERSION 1
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} WINDOWS_EXPORT_ALL_SYMBOLS ON)
if(UNIX AND NOT APPLE)
  target_link_options(crowdblend_c PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()
