# benchmarks/STAGE_NAME.cc becomes the program benchmark_STAGE_NAME, linked to that stage.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  string(REGEX MATCH "^[a-z]+" stage ${name})
  add_executable(benchmark_${name} ${source})
  target_link_libraries(benchmark_${name} PRIVATE globemodes_${stage})
endforeach()
