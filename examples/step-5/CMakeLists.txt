cmake_minimum_required(VERSION 3.21)
project(step-5 LANGUAGES CXX)

if(NOT TARGET globemodes::program)
  find_package(globemodes REQUIRED)
endif()
add_executable(step-5 step-5.cc)
target_link_libraries(step-5 PRIVATE globemodes::program)
