cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

find_package(crowdblend REQUIRED)

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE crowdblend::crowdblend)
target_compile_options(consumer PRIVATE -fno-exceptions -fno-rtti -Wall -Wextra -Werror)
