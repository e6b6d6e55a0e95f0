# Compiler settings, and the function that turns a folder of source/ into a library.

set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
# Debug keeps every assertion, and optimises just enough for the tests to be usable.
set(CMAKE_CXX_FLAGS_DEBUG "-O1 -g1 -D_GLIBCXX_ASSERTIONS")

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE_PROGRAM})
endif()

include(CheckCXXCompilerFlag)
include(CheckLinkerFlag)

add_library(globemodes_settings INTERFACE)
target_include_directories(globemodes_settings INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_compile_features(globemodes_settings INTERFACE cxx_std_17)
target_compile_options(globemodes_settings INTERFACE
  -Wall -Wextra -Wno-psabi -ffp-contract=fast -fno-math-errno -ftree-vectorize -fopenmp-simd
  $<$<BOOL:${GLOBEMODES_WERROR}>:-Werror>)
target_link_libraries(globemodes_settings INTERFACE MPI::MPI_CXX globemodes_lapack)

check_cxx_compiler_flag(-march=native GLOBEMODES_HAVE_MARCH_NATIVE)
if(GLOBEMODES_NATIVE AND GLOBEMODES_HAVE_MARCH_NATIVE)
  target_compile_options(globemodes_settings INTERFACE -march=native)
endif()

check_linker_flag(CXX -fuse-ld=gold GLOBEMODES_HAVE_GOLD)
if(GLOBEMODES_HAVE_GOLD)
  target_link_options(globemodes_settings INTERFACE -fuse-ld=gold -Wl,--as-needed)
endif()

# globemodes_stage(NAME USES stages... LINKS packages...)
function(globemodes_stage name)
  cmake_parse_arguments(ARG "" "" "USES;LINKS" ${ARGN})
  list(TRANSFORM ARG_USES PREPEND globemodes_)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/source/${name}/*.cc)
  if(sources)
    add_library(globemodes_${name} STATIC ${sources})
    target_link_libraries(globemodes_${name} PUBLIC globemodes_settings ${ARG_USES} ${ARG_LINKS})
  else()
    add_library(globemodes_${name} INTERFACE)
    target_link_libraries(globemodes_${name} INTERFACE globemodes_settings ${ARG_USES} ${ARG_LINKS})
  endif()
  set_property(GLOBAL APPEND PROPERTY GLOBEMODES_STAGES ${name})
endfunction()
