# Compiles the page of report.html, with its style, the library D3 and its script, into the stage
# `output`.

find_file(GLOBEMODES_D3_FILE d3.min.js PATHS /usr/share/nodejs/d3/dist NO_DEFAULT_PATH
  DOC "The file d3.min.js of D3 5, with which report.html draws")
set(GLOBEMODES_COASTLINE_FILE /usr/share/gmt-gshhg/binned_GSHHS_c.nc CACHE FILEPATH
  "GSHHG's crude coastlines, which a run reads for the maps of the Earth")

set(_folder ${PROJECT_SOURCE_DIR}/source/output/report)
function(_read_part file variable)
  file(READ ${file} text)
  set(${variable} "${text}" PARENT_SCOPE)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endfunction()

# A page that is one file cannot import modules. So they are joined, each after those it imports.
function(_join_module name)
  get_property(joined GLOBAL PROPERTY _report_modules)
  if(name IN_LIST joined)
    return()
  endif()
  set_property(GLOBAL APPEND PROPERTY _report_modules ${name})
  _read_part(${_folder}/${name} text)
  string(REGEX MATCHALL "from '\\./[a-z_]+\\.js'" imports "${text}")
  foreach(import IN LISTS imports)
    string(REGEX MATCH "[a-z_]+\\.js" imported "${import}")
    _join_module(${imported})
  endforeach()
  string(REGEX REPLACE "\nimport {[^}]*} from '[^']*';" "" text "${text}")
  string(REPLACE "\nexport " "\n" text "${text}")
  set_property(GLOBAL APPEND_STRING PROPERTY _report_script "${text}")
endfunction()

_join_module(main.js)
get_property(_script GLOBAL PROPERTY _report_script)
_read_part(${_folder}/page.html _page)
_read_part(${_folder}/style.css _style)
if(GLOBEMODES_D3_FILE)
  _read_part(${GLOBEMODES_D3_FILE} _library)
else()
  set(_library "")
  message(WARNING "D3 was not found, so report.html will draw nothing. Install node-d3, or set "
                  "GLOBEMODES_D3_FILE to the d3.min.js of its version 5.")
endif()
string(REPLACE "/* style */" "${_style}" _page "${_page}")
string(REPLACE "/* script */" "${_script}" _page "${_page}")
string(REPLACE "/* library */" "${_library}" _page "${_page}")

file(CONFIGURE OUTPUT report_page.cc @ONLY CONTENT [[
#pragma GCC diagnostic ignored "-Woverlength-strings"
namespace globemodes
{
  extern const char *const report_page = R"page(@_page@)page";
  extern const char *const coastline_file = R"file(@GLOBEMODES_COASTLINE_FILE@)file";
}
]])
target_sources(globemodes_output PRIVATE ${PROJECT_BINARY_DIR}/report_page.cc)
