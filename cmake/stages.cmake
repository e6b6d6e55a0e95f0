# Compiler settings, and the function that turns a folder of source/ into a library.

set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
# The Python module is a shared object.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
# Debug keeps every assertion, and optimises just enough for the tests to be usable.
set(CMAKE_CXX_FLAGS_DEBUG "-O1 -g1 -D_GLIBCXX_ASSERTIONS")
if(NOT CMAKE_BUILD_TYPE)
  # Inside a project that names no build type.
  string(APPEND CMAKE_CXX_FLAGS " ${CMAKE_CXX_FLAGS_RELEASE}")
endif()
if(GLOBEMODES_FUZZ)
  set(_sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS")
  add_compile_options(${_sanitizers} -fsanitize=fuzzer-no-link)
  add_link_options(${_sanitizers})
endif()

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE_PROGRAM})
endif()

add_compile_options(-Wall -Wextra -Wno-psabi -ffp-contract=fast -fno-math-errno -ftree-vectorize
  -fopenmp-simd -fno-semantic-interposition $<$<BOOL:${GLOBEMODES_WERROR}>:-Werror>)

include(CheckCXXCompilerFlag)
include(CheckLinkerFlag)

# What any code needs that includes our headers.
add_library(globemodes_settings INTERFACE)
target_include_directories(globemodes_settings INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(globemodes_settings INTERFACE cxx_std_17)
target_compile_definitions(globemodes_settings INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(globemodes_settings INTERFACE MPI::MPI_CXX globemodes_lapack)
set_property(GLOBAL APPEND PROPERTY GLOBEMODES_TARGETS globemodes_settings)

check_cxx_compiler_flag(-march=native GLOBEMODES_HAVE_MARCH_NATIVE)
if(GLOBEMODES_NATIVE AND GLOBEMODES_HAVE_MARCH_NATIVE)
  add_compile_options(-march=native)
endif()

# deal.II names some two hundred libraries, and loading them all takes most of a second.
check_linker_flag(CXX -Wl,--as-needed GLOBEMODES_HAVE_AS_NEEDED)
if(NOT GLOBEMODES_FUZZ)
  check_linker_flag(CXX -fuse-ld=gold GLOBEMODES_HAVE_GOLD)
endif()
target_link_options(globemodes_settings INTERFACE
  $<$<BOOL:${GLOBEMODES_HAVE_AS_NEEDED}>:LINKER:--as-needed>
  $<BUILD_INTERFACE:$<$<BOOL:${GLOBEMODES_HAVE_GOLD}>:-fuse-ld=gold>>)

# globemodes_stage(NAME USES stages... LINKS packages...)
function(globemodes_stage name)
  cmake_parse_arguments(ARG "" "" "USES;LINKS" ${ARGN})
  set(visible ${name})
  foreach(used IN LISTS ARG_USES)
    get_target_property(stages globemodes_${used} GLOBEMODES_VISIBLE_STAGES)
    list(APPEND visible ${stages})
  endforeach()
  list(REMOVE_DUPLICATES visible)
  list(TRANSFORM ARG_USES PREPEND globemodes_)

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/source/${name}/*.cc)
  add_library(globemodes_${name} STATIC ${sources})
  target_link_libraries(globemodes_${name} PUBLIC globemodes_settings ${ARG_USES} ${ARG_LINKS})
  set_target_properties(globemodes_${name} PROPERTIES GLOBEMODES_VISIBLE_STAGES "${visible}")
  set_property(GLOBAL APPEND PROPERTY GLOBEMODES_STAGES ${name})
  set_property(GLOBAL APPEND PROPERTY GLOBEMODES_TARGETS globemodes_${name})
endfunction()

# Makes a target known as globemodes::NAME, both in this build and once it is installed.
function(globemodes_offer target name)
  add_library(globemodes::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  set_property(GLOBAL APPEND PROPERTY GLOBEMODES_TARGETS ${target})
endfunction()
