cmake_minimum_required(VERSION 3.21)
project(step-6 LANGUAGES CXX)

if(NOT TARGET globemodes::globemodes)
  find_package(globemodes REQUIRED)
endif()
add_executable(step-6 step-6.cc)
target_link_libraries(step-6 PRIVATE globemodes::globemodes)
