# A user's project. consume.sh copies it out of the checkout, and builds it in each way.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(OWN_LIBRARIES)
  include(own_libraries.cmake)
endif()

if(EMBED)
  add_subdirectory(${EMBED} crowdblend)
elseif(FETCH)
  include(FetchContent)
  FetchContent_Declare(crowdblend GIT_REPOSITORY ${FETCH} GIT_TAG main)
  FetchContent_MakeAvailable(crowdblend)
else()
  find_package(crowdblend REQUIRED)
endif()

add_executable(consumer main.cpp job.cpp)
target_link_libraries(consumer PRIVATE crowdblend::crowdblend)
target_compile_options(consumer PRIVATE -fno-exceptions -fno-rtti -Wall -Wextra -Werror)

# As an engine's plug-in would link it.
add_library(plugin SHARED job.cpp)
target_link_libraries(plugin PRIVATE crowdblend::crowdblend)
target_link_options(plugin PRIVATE LINKER:--no-undefined LINKER:-z,text)
add_executable(host main.cpp)
target_link_libraries(host PRIVATE plugin)

if(READ_FILES)
  find_package(crowdblend REQUIRED COMPONENTS io)
  add_executable(reader reader.cpp)
  target_link_libraries(reader PRIVATE crowdblend::io)
endif()
