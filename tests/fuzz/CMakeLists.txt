# The parsers, for the suite and for libFuzzer.
add_library(test_parsers STATIC parsers.cc seeds.cc)
target_compile_options(test_parsers PRIVATE -O1)
target_include_directories(test_parsers PUBLIC ..)

if(NOT GLOBEMODES_FUZZ)
  target_link_libraries(test_parsers PUBLIC globemodes_app test_support)
  # Compiled in every build, so that it cannot go stale.
  add_library(test_libfuzzer OBJECT libfuzzer.cc)
  target_link_libraries(test_libfuzzer PRIVATE test_parsers)
  return()
endif()

# The files of the later stages that parse anything, which spares building the rest.
file(GLOB parser_sources ${PROJECT_SOURCE_DIR}/source/parameters/*.cc
  ${PROJECT_SOURCE_DIR}/source/seismograms/input/*.cc)
target_sources(test_parsers PRIVATE ${parser_sources} ../support/files.cc
  ${PROJECT_SOURCE_DIR}/source/app/command_line.cc
  ${PROJECT_SOURCE_DIR}/source/coupling/observed_splitting.cc)
target_compile_definitions(test_parsers PRIVATE
  SOURCE_DIRECTORY="${PROJECT_SOURCE_DIR}" DATA_DIRECTORY="")
target_link_libraries(test_parsers PUBLIC globemodes_mesh globemodes_dealii globemodes_xml
  globemodes_mseed globemodes_petsc)
add_executable(fuzz_parsers libfuzzer.cc)
target_link_libraries(fuzz_parsers PRIVATE test_parsers)
target_link_options(fuzz_parsers PRIVATE -fsanitize=fuzzer)
