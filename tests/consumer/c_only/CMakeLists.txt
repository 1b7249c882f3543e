# A user's project that has no C++ compiler, and links the shared library.
cmake_minimum_required(VERSION 3.21)
project(c_consumer LANGUAGES C)

find_package(crowdblend REQUIRED)
add_executable(consumer ${SOURCE})
target_link_libraries(consumer PRIVATE crowdblend::c)
