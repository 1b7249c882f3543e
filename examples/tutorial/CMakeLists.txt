cmake_minimum_required(VERSION 3.21)
project(walkers LANGUAGES CXX)

find_package(crowdblend REQUIRED COMPONENTS model)
add_executable(walkers walkers.cpp)
target_link_libraries(walkers PRIVATE crowdblend::model)
