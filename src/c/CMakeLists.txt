set(sources batches.cpp crowd_settings.cpp crowds.cpp descriptions.cpp frames.cpp matrices.cpp poses.cpp spaces.cpp)
set(release CROWDBLEND_RELEASE="${PROJECT_VERSION}")
add_library(crowdblend_c_objects OBJECT ${sources})
crowdblend_own_target(crowdblend_c_objects)
target_include_directories(crowdblend_c_objects PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(crowdblend_c_objects PRIVATE ${release})
set_target_properties(crowdblend_c_objects PROPERTIES CXX_VISIBILITY_PRESET hidden)
target_sources(crowdblend PRIVATE $<TARGET_OBJECTS:crowdblend_c_objects>)

if(WIN32 OR CYGWIN)
  # Here an export in the archive would become one of every DLL that links it, so ours has objects of its own.
  set(exporting_sources ${sources})
else()
  # A shared library that a user makes from the archive can export the C functions, and no others.
  target_compile_definitions(crowdblend_c_objects PRIVATE CROWDBLEND_EXPORTING)
  set(exporting_sources $<TARGET_OBJECTS:crowdblend_c_objects>)
endif()

if(CROWDBLEND_BUILD_IO)
  target_sources(crowdblend_io PRIVATE files.cpp)
endif()

if(NOT CROWDBLEND_BUILD_SHARED)
  return()
endif()

# The C functions alone, for callers in other languages. Its own name keeps -lcrowdblend static.
add_library(crowdblend_c SHARED ${exporting_sources})
add_library(crowdblend::c ALIAS crowdblend_c)
crowdblend_own_target(crowdblend_c)
target_compile_definitions(crowdblend_c PRIVATE CROWDBLEND_EXPORTING ${release})
target_link_libraries(crowdblend_c PRIVATE crowdblend)
target_include_directories(crowdblend_c PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(crowdblend_c PROPERTIES EXPORT_NAME c LINKER_LANGUAGE CXX VERSION ${PROJECT_VERSION} SOVERSION 1
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  CXX_VISIBILITY_PRESET hidden)
if(APPLE)
  target_link_options(crowdblend_c PRIVATE LINKER:-exported_symbol,_crowdblend_*)
elseif(UNIX)
  target_link_options(crowdblend_c PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()

# TBB's workers outlive a parallel call, and would run on in unmapped code if the host could unload the library.
if(WIN32)
  target_sources(crowdblend_c PRIVATE stay_loaded.cpp)
  set_source_files_properties(stay_loaded.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
elseif(UNIX AND NOT APPLE AND NOT CYGWIN)
  target_link_options(crowdblend_c PRIVATE LINKER:-z,nodelete)
endif()

if(CROWDBLEND_BUILD_IO)
  target_sources(crowdblend_c PRIVATE files.cpp $<TARGET_OBJECTS:crowdblend_space_reader>)
else()
  target_sources(crowdblend_c PRIVATE without_io.cpp)
endif()
