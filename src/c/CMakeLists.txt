set(c_api_sources batches.cpp crowds.cpp spaces.cpp)
target_sources(crowdblend PRIVATE ${c_api_sources})

if(NOT CROWDBLEND_BUILD_SHARED)
  return()
endif()

# The C functions alone, for callers in other languages. Its own name keeps -lcrowdblend static.
add_library(crowdblend_c SHARED ${c_api_sources})
add_library(crowdblend::c ALIAS crowdblend_c)
crowdblend_own_target(crowdblend_c)
target_link_libraries(crowdblend_c PRIVATE crowdblend)
target_include_directories(crowdblend_c PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(crowdblend_c PROPERTIES EXPORT_NAME c VERSION ${PROJECT_VERSION} SOVERSION 1
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} WINDOWS_EXPORT_ALL_SYMBOLS ON)
if(UNIX AND NOT APPLE)
  target_link_options(crowdblend_c PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()
