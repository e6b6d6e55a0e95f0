# Each tutorial is a project of its own, which can also be built outside this tree.
add_custom_target(tutorials)
file(GLOB steps CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} step-*)
foreach(step IN LISTS steps)
  add_subdirectory(${step})
  add_dependencies(tutorials ${step})
endforeach()
