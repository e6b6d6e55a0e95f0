cmake_minimum_required(VERSION 3.20)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
project(globemodes VERSION 0.1.0 LANGUAGES C CXX)

option(GLOBEMODES_NATIVE "Use every instruction that this machine has" ON)
option(GLOBEMODES_TESTS "Build the test suite" ON)
option(GLOBEMODES_BENCHMARKS "Build the benchmarks" ON)
option(GLOBEMODES_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/dependencies.cmake)
include(cmake/stages.cmake)

# Data flows down this list. A stage includes only the stages that it USES.
globemodes_stage(base LINKS globemodes_hdf5)
globemodes_stage(model USES base LINKS globemodes_model_packages)
globemodes_stage(radial USES model)
globemodes_stage(mesh USES model LINKS globemodes_mesh_packages)
globemodes_stage(fmm USES base LINKS globemodes_p4est)
globemodes_stage(algebra USES base LINKS globemodes_petsc)
globemodes_stage(fem USES mesh algebra LINKS globemodes_dealii)
globemodes_stage(gravity USES fem fmm)
globemodes_stage(operators USES gravity)
globemodes_stage(solver USES algebra)
globemodes_stage(analysis USES radial operators solver LINKS globemodes_fftw)
globemodes_stage(output USES analysis)
globemodes_stage(app USES output)
include(cmake/report_page.cmake)
set_source_files_properties(source/output/summary.cc PROPERTIES
  COMPILE_DEFINITIONS GLOBEMODES_VERSION="${PROJECT_VERSION}")

add_library(globemodes_library INTERFACE)
add_library(globemodes::globemodes ALIAS globemodes_library)
target_link_libraries(globemodes_library INTERFACE globemodes_app)

if(EXISTS ${PROJECT_SOURCE_DIR}/source/main.cc)
  add_executable(globemodes source/main.cc)
  target_link_libraries(globemodes PRIVATE globemodes_library)
endif()

if(GLOBEMODES_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(GLOBEMODES_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
