cmake_minimum_required(VERSION 3.21)
project(step-4 LANGUAGES CXX)

if(NOT TARGET globemodes::globemodes)
  find_package(globemodes REQUIRED)
endif()
add_executable(step-4 step-4.cc)
target_link_libraries(step-4 PRIVATE globemodes::globemodes)
