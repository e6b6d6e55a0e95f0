cmake_minimum_required(VERSION 3.21)
project(step-3 LANGUAGES CXX)

if(NOT TARGET globemodes::program)
  find_package(globemodes REQUIRED)
endif()
add_executable(step-3 step-3.cc)
target_link_libraries(step-3 PRIVATE globemodes::program)
