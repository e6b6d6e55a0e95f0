# Compiles the page of report.html, with its style and scripts, into the stage `output`.

set(_folder ${PROJECT_SOURCE_DIR}/source/output/report)
file(READ ${_folder}/page.html _page)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${_folder}/page.html)
foreach(_part style.css charts.js shapes.js sensitivity.js tides.js sections.js)
  file(READ ${_folder}/${_part} _text)
  string(REPLACE "/* ${_part} */" "${_text}" _page "${_page}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${_folder}/${_part})
endforeach()

file(CONFIGURE OUTPUT report_page.cc @ONLY CONTENT [[
namespace globemodes
{
  extern const char *const report_page = R"page(@_page@)page";
}
]])
target_sources(globemodes_output PRIVATE ${PROJECT_BINARY_DIR}/report_page.cc)
