cmake_minimum_required(VERSION 3.21)

project(globemodes VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Normal modes of rotating, self-gravitating planets")
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

option(GLOBEMODES_NATIVE "Use every instruction that this machine has" ON)
option(GLOBEMODES_TESTS "Build the test suite and the tutorials" ${PROJECT_IS_TOP_LEVEL})
option(GLOBEMODES_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(GLOBEMODES_WERROR "Treat compiler warnings as errors" OFF)
option(GLOBEMODES_FUZZ "Build for libFuzzer, with Clang; see scripts/fuzz" OFF)

include(GNUInstallDirs)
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
globemodes_stage(physics USES fem)
globemodes_stage(gravity USES physics fmm)
globemodes_stage(operators USES gravity)
globemodes_stage(solver USES algebra)
globemodes_stage(modes USES radial operators solver)
globemodes_stage(coupling USES modes)
globemodes_stage(seismograms USES modes LINKS globemodes_fftw globemodes_xml)
globemodes_stage(parameters USES mesh fmm LINKS globemodes_dealii globemodes_json)
globemodes_stage(planet USES parameters radial gravity)
globemodes_stage(planning USES planet modes)
globemodes_stage(output USES seismograms LINKS globemodes_json)
globemodes_stage(app USES planning coupling output)
globemodes_stage(plugins USES app)
include(cmake/report_page.cmake)
set_source_files_properties(source/output/summary.cc PROPERTIES
  COMPILE_DEFINITIONS GLOBEMODES_VERSION="${PROJECT_VERSION}")

# globemodes::globemodes is the library. Nothing refers to a plug-in, so the linker must be told to
# keep them.
add_library(globemodes_library INTERFACE)
target_link_libraries(globemodes_library INTERFACE globemodes_plugins)
set(_plugins $<TARGET_FILE:$<TARGET_NAME:globemodes_plugins>>)
target_link_options(globemodes_library INTERFACE
  "SHELL:-Wl,--whole-archive \"${_plugins}\" -Wl,--no-whole-archive")
globemodes_offer(globemodes_library globemodes)

# globemodes::program adds main(): with a file of plug-ins it makes a user's own globemodes.
add_library(globemodes_program STATIC source/main.cc)
target_link_libraries(globemodes_program PUBLIC globemodes_library)
globemodes_offer(globemodes_program program)

add_executable(globemodes source/main.cc)
target_link_libraries(globemodes PRIVATE globemodes_library)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
  include(cmake/package.cmake)
  include(cmake/reference.cmake)
endif()
if(GLOBEMODES_FUZZ)
  add_subdirectory(tests/fuzz)
  return()
endif()
if(GLOBEMODES_TESTS)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
if(GLOBEMODES_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
