# Finds deal.II, and gives what one of its builds needs as plain lists, which an installed copy can
# use without finding it again: _deal_ii_libraries, _deal_ii_includes and _deal_ii_definitions.

find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "deal.II 9.4 or later was not found; set DEAL_II_DIR. ${_remedy}")
endif()
foreach(_feature MPI TRILINOS P4EST PETSC SLEPC GMSH METIS MUPARSER ZLIB)
  if(NOT DEAL_II_WITH_${_feature})
    message(FATAL_ERROR "The deal.II at ${DEAL_II_PATH} lacks ${_feature}. "
                        "Rebuild it with -DDEAL_II_WITH_${_feature}=ON. ${_remedy}")
  endif()
endforeach()

if(DEAL_II_PETSC_WITH_COMPLEX OR DEAL_II_WITH_64BIT_INDICES)
  message(FATAL_ERROR "The deal.II at ${DEAL_II_PATH} has complex PETSc scalars or 64-bit indices. "
                      "Rebuild it with real ones and 32 bits. ${_remedy}")
endif()

# Adds a library, or a target with all that it links.
macro(globemodes_unfold item)
  if(TARGET ${item})
    get_target_property(_type ${item} TYPE)
    if(NOT _type STREQUAL INTERFACE_LIBRARY)
      get_target_property(_location ${item} LOCATION)
      list(APPEND _deal_ii_libraries ${_location})
    endif()
    get_property(_values TARGET ${item} PROPERTY INTERFACE_INCLUDE_DIRECTORIES)
    list(APPEND _deal_ii_includes ${_values})
    get_property(_values TARGET ${item} PROPERTY INTERFACE_COMPILE_DEFINITIONS)
    list(APPEND _deal_ii_definitions ${_values})
    get_property(_values TARGET ${item} PROPERTY INTERFACE_LINK_LIBRARIES)
    foreach(_linked IN LISTS _values)
      globemodes_unfold(${_linked})
    endforeach()
  else()
    list(APPEND _deal_ii_libraries ${item})
  endif()
endmacro()

if(CMAKE_BUILD_TYPE STREQUAL Debug)
  set(_deal_ii_build DEBUG)
else()
  set(_deal_ii_build RELEASE)
endif()
# Version 9.4 has variables, and the later ones have targets.
set(_deal_ii_libraries ${DEAL_II_LIBRARIES_${_deal_ii_build}})
set(_deal_ii_includes ${DEAL_II_INCLUDE_DIRS})
set(_deal_ii_definitions ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${_deal_ii_build}})
if(NOT _deal_ii_libraries AND TARGET "${DEAL_II_TARGET_${_deal_ii_build}}")
  globemodes_unfold(${DEAL_II_TARGET_${_deal_ii_build}})
  list(REMOVE_DUPLICATES _deal_ii_includes)
endif()
if(NOT _deal_ii_libraries)
  message(FATAL_ERROR "The deal.II at ${DEAL_II_PATH} has no ${_deal_ii_build} library. Choose the "
                      "other CMAKE_BUILD_TYPE, or rebuild it as DebugRelease. ${_remedy}")
endif()
