# Configures the project with one dependency after another missing or unsuitable. Each must fail,
# and name the remedy. Every fault is met before the last one, so they share a build folder.
cmake_minimum_required(VERSION 3.21)

file(REMOVE_RECURSE ${SCRATCH})
# What the real build has found, this one takes over.
file(STRINGS ${BUILD}/CMakeCache.txt found REGEX
  "^(CMAKE_(BUILD_TYPE|C_COMPILER|CXX_COMPILER|PREFIX_PATH)|[A-Za-z0-9_.]+_(DIRECTORY|LIBRARY)|deal.II_DIR|MPI_CXX_COMPILER):")
list(TRANSFORM found PREPEND -D)

function(expect_failure option words)
  execute_process(COMMAND ${CMAKE_COMMAND} -S ${ROOT} -B ${SCRATCH}/build -G ${GENERATOR} ${found} ${option}
    RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE message)
  string(REGEX REPLACE "[ \n]+" " " message "${message}")
  if(status EQUAL 0 OR NOT message MATCHES "${words}.*scripts/setup installs it")
    message(SEND_ERROR "With ${option}, expected a failure with \"${words}\", and got: ${message}")
  endif()
endfunction()

# A deal.II that has every package, and then these settings.
function(expect_deal_ii_refused settings words)
  string(MAKE_C_IDENTIFIER "${settings}" name)
  set(text "")
  foreach(feature MPI TRILINOS P4EST PETSC SLEPC GMSH METIS MUPARSER ZLIB)
    string(APPEND text "set(DEAL_II_WITH_${feature} ON)\n")
  endforeach()
  file(WRITE ${SCRATCH}/${name}/deal.IIConfig.cmake "${text}set(${settings})\n")
  file(WRITE ${SCRATCH}/${name}/deal.IIConfigVersion.cmake
    "set(PACKAGE_VERSION 9.5.0)\nset(PACKAGE_VERSION_COMPATIBLE TRUE)\n")
  expect_failure(-Ddeal.II_DIR=${SCRATCH}/${name} "${words}")
endfunction()

expect_failure(-DCMAKE_DISABLE_FIND_PACKAGE_GTest=ON "GoogleTest was not found")
expect_failure(-Dfftw3_LIBRARY=${SCRATCH}/none "libfftw3 was not found. set fftw3_LIBRARY")
expect_failure(-Dhdf5_h_DIRECTORY=${SCRATCH}/none "hdf5.h was not found. set hdf5_h_DIRECTORY")
expect_failure(-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON "MPI was not found. set MPI_CXX_COMPILER")
expect_deal_ii_refused("DEAL_II_LIBRARIES_RELEASE" "has no [A-Z]+ library")
expect_deal_ii_refused("DEAL_II_PETSC_WITH_COMPLEX ON" "Rebuild it with real ones")
expect_deal_ii_refused("DEAL_II_WITH_SLEPC OFF" "Rebuild it with -DDEAL_II_WITH_SLEPC=ON")
expect_failure(-DCMAKE_DISABLE_FIND_PACKAGE_deal.II=ON "deal.II 9.4 or later was not found")
file(REMOVE_RECURSE ${SCRATCH})
