# One GoogleTest program for each stage, from the files in the folder of that name.
# The name of a suite says how it is run:
#   ...Parallel  on one rank, and again on two and on three
#   Long...      under the label "long", which scripts/test leaves out unless asked
find_package(GTest QUIET)
if(NOT GTest_FOUND)
  message(FATAL_ERROR "GoogleTest was not found; set GTest_DIR, or -DGLOBEMODES_TESTS=OFF. "
                      "On Debian 12 or 13, scripts/setup installs it.")
endif()
include(GoogleTest)

set(GLOBEMODES_DATA_DIRECTORY "${PROJECT_SOURCE_DIR}/../shared" CACHE PATH
    "Third-party models and meshes; the tests that need them are skipped without it")

set(test_environment
  OPENBLAS_NUM_THREADS=1
  OMPI_ALLOW_RUN_AS_ROOT=1
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_hwloc_base_binding_policy=none
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  PRTE_MCA_hwloc_default_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cc)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC globemodes_base GTest::gtest)
set_source_files_properties(support/files.cc PROPERTIES COMPILE_DEFINITIONS
  "SOURCE_DIRECTORY=\"${PROJECT_SOURCE_DIR}\";DATA_DIRECTORY=\"${GLOBEMODES_DATA_DIRECTORY}\"")

add_subdirectory(fuzz)

add_test(NAME configure.names_what_is_missing
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}
          -DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/configure "-DGENERATOR=${CMAKE_GENERATOR}"
          -DBUILD=${PROJECT_BINARY_DIR} -P ${CMAKE_CURRENT_SOURCE_DIR}/configure.cmake)

get_property(stages GLOBAL PROPERTY GLOBEMODES_STAGES)
foreach(stage IN LISTS stages)
  get_target_property(visible globemodes_${stage} GLOBEMODES_VISIBLE_STAGES)
  add_test(NAME ${stage}.includes_follow_the_stages
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DSTAGE=${stage} "-DVISIBLE=${visible}"
            -P ${CMAKE_CURRENT_SOURCE_DIR}/includes.cmake)

  file(GLOB sources CONFIGURE_DEPENDS ${stage}/*.cc)
  if(NOT sources)
    continue()
  endif()
  add_executable(test_${stage} ${sources})
  target_link_libraries(test_${stage} PRIVATE globemodes_${stage} test_support)
  # The tests' own code is not worth the time that optimising it takes, least of all that of app.
  target_compile_options(test_${stage} PRIVATE $<IF:$<STREQUAL:${stage},app>,-O0,-O1>)

  gtest_discover_tests(test_${stage} TEST_PREFIX ${stage}. TEST_FILTER "-Long*"
    DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 1200)

  set(has_parallel_tests FALSE)
  set(has_long_tests FALSE)
  foreach(source IN LISTS sources)
    file(STRINGS ${source} parallel REGEX "^ *TEST[_FP]*\\([A-Za-z]*Parallel,")
    file(STRINGS ${source} long REGEX "^ *TEST[_FP]*\\(Long")
    if(parallel)
      set(has_parallel_tests TRUE)
    endif()
    if(long)
      set(has_long_tests TRUE)
    endif()
  endforeach()

  if(has_long_tests)
    gtest_discover_tests(test_${stage} TEST_PREFIX ${stage}. TEST_FILTER "Long*"
      DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
      PROPERTIES LABELS long TIMEOUT 7200)
  endif()
  if(has_parallel_tests)
    foreach(ranks 2 3)
      add_test(NAME ${stage}.on_${ranks}_ranks
        COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
                $<TARGET_FILE:test_${stage}> --gtest_filter=*Parallel.*:-Long*)
      set_tests_properties(${stage}.on_${ranks}_ranks PROPERTIES
        ENVIRONMENT "${test_environment}" PROCESSORS ${ranks} TIMEOUT 1200)
    endforeach()
  endif()
endforeach()

# One test stands in for MUMPS's entry point, and calls the real one.
target_compile_definitions(test_algebra PRIVATE MUMPS_FILE="${dmumps_LIBRARY}")
target_link_libraries(test_algebra PRIVATE ${CMAKE_DL_LIBS})

add_library(test_no_locks MODULE support/no_locks.c)
add_library(test_signal_at_line MODULE support/signal_at_line.c)
add_library(test_kill MODULE support/kill.c)
target_link_libraries(test_kill PRIVATE ${CMAKE_DL_LIBS})

# The end-to-end tests run the program itself, and the tutorials.
add_dependencies(test_app globemodes tutorials test_no_locks test_signal_at_line test_kill)
target_link_libraries(test_app PRIVATE globemodes::globemodes globemodes_json test_parsers)
list(JOIN test_environment " " environment_words)
target_compile_definitions(test_app PRIVATE
  PROGRAM_FILE="$<TARGET_FILE:globemodes>"
  NO_LOCKS_FILE="$<TARGET_FILE:test_no_locks>"
  KILL_FILE="$<TARGET_FILE:test_kill>"
  BUILD_DIRECTORY="${PROJECT_BINARY_DIR}"
  CMAKE_PROGRAM="${CMAKE_COMMAND}"
  CMAKE_GENERATOR_NAME="${CMAKE_GENERATOR}"
  MPI_LAUNCHER="${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG}"
  TEST_ENVIRONMENT="${environment_words}")
set_source_files_properties(app/long_runs.cc PROPERTIES
  COMPILE_DEFINITIONS SIGNAL_AT_LINE_FILE="$<TARGET_FILE:test_signal_at_line>")

if(TARGET globemodes_python)
  get_directory_property(interpreter DIRECTORY ../python DEFINITION Python_EXECUTABLE)
  file(GLOB parts CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/tests/test_*.py)
  list(TRANSFORM parts REPLACE ".*/test_(.*)\\.py" "\\1")
  foreach(part IN LISTS parts)
    add_test(NAME python.${part} COMMAND ${interpreter} -B -m pytest -q -p no:cacheprovider
                                         ${PROJECT_SOURCE_DIR}/python/tests/test_${part}.py)
    set_tests_properties(python.${part} PROPERTIES TIMEOUT 1200 ENVIRONMENT
      "PYTHONPATH=${PROJECT_BINARY_DIR}/python;GLOBEMODES=$<TARGET_FILE:globemodes>;${test_environment}")
  endforeach()
endif()
