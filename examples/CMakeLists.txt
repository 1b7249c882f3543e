# Debian's librecast-dev has no CMake package.
find_path(DETOUR_INCLUDE_DIR DetourCrowd.h PATH_SUFFIXES recastnavigation)
find_library(DETOUR_LIBRARY Detour)
find_library(DETOUR_CROWD_LIBRARY DetourCrowd)
if(NOT (DETOUR_INCLUDE_DIR AND DETOUR_LIBRARY AND DETOUR_CROWD_LIBRARY))
  message(WARNING "Detour (librecast-dev) was not found, so the detour_plaza example is neither built nor tested")
  return()
endif()

add_executable(detour_plaza detour_plaza.cpp plaza.cpp)
crowdblend_own_target(detour_plaza)
target_include_directories(detour_plaza SYSTEM PRIVATE ${DETOUR_INCLUDE_DIR})
target_link_libraries(detour_plaza PRIVATE crowdblend::crowdblend ${DETOUR_CROWD_LIBRARY} ${DETOUR_LIBRARY})
add_test(NAME detour_plaza COMMAND detour_plaza)
