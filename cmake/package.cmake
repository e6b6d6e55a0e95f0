# The Debian package, which scripts/package makes.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The globemodes developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
string(CONCAT CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Finite elements for the seismic normal modes of three-dimensional planets with\n"
  "fluid layers. The package holds the program, the library, the Python package\n"
  "and the tutorials.")

# dpkg-shlibdeps finds what the program loads. The rest is what links with the library.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
file(STRINGS ${PROJECT_SOURCE_DIR}/cmake/debian-libraries.txt _libraries REGEX "^[a-z]")
list(JOIN _libraries ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++, make, python3-h5py, gmt-gshhg-low")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, python3-matplotlib, python3-pandas, python3-xarray")

if(GLOBEMODES_NATIVE)
  file(WRITE ${PROJECT_BINARY_DIR}/refuse_package.cmake [[
message(FATAL_ERROR "This build needs this machine's instruction set, and is not for packaging. "
                    "Run scripts/package, or configure with -DGLOBEMODES_NATIVE=OFF.")
]])
  set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_BINARY_DIR}/refuse_package.cmake)
endif()
include(CPack)
