# Finds the libraries and gathers them in the target cqwave_dependencies. Environment modules are
# found through CMAKE_PREFIX_PATH, PKG_CONFIG_PATH, LIBRARY_PATH, LD_LIBRARY_PATH or CPATH.

find_package(MPI REQUIRED COMPONENTS C)
find_package(PkgConfig QUIET)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "cqwave needs parallel HDF5, but found a serial one. Set HDF5_ROOT.")
endif()

add_library(cqwave_dependencies INTERFACE)
target_include_directories(cqwave_dependencies SYSTEM INTERFACE ${HDF5_C_INCLUDE_DIRS})
target_link_libraries(cqwave_dependencies INTERFACE ${HDF5_C_LIBRARIES})

# Sets <name>_LIBRARIES and <name>_INCLUDE_DIR unless the user has.
function(cqwave_require name)
  cmake_parse_arguments(ARG "" "HEADER" "LIBRARY;PACKAGE" ${ARGN})
  if(PKG_CONFIG_FOUND)
    pkg_search_module(PC_${name} QUIET ${ARG_PACKAGE})
  endif()
  find_library(${name}_LIBRARIES NAMES ${ARG_LIBRARY} NAMES_PER_DIR
               HINTS ${PC_${name}_LIBRARY_DIRS} ENV LIBRARY_PATH ENV LD_LIBRARY_PATH REQUIRED)
  target_link_libraries(cqwave_dependencies INTERFACE ${${name}_LIBRARIES})
  if(ARG_HEADER)
    find_path(${name}_INCLUDE_DIR ${ARG_HEADER}
              HINTS ${PC_${name}_INCLUDE_DIRS} ENV CPATH REQUIRED)
    target_include_directories(cqwave_dependencies SYSTEM INTERFACE ${${name}_INCLUDE_DIR})
  endif()
endfunction()

cqwave_require(SCALAPACK LIBRARY scalapack-openmpi scalapack PACKAGE scalapack-openmpi scalapack)
cqwave_require(FFTW_MPI LIBRARY fftw3_mpi HEADER fftw3-mpi.h PACKAGE fftw3)
cqwave_require(FFTW LIBRARY fftw3 HEADER fftw3.h PACKAGE fftw3)
cqwave_require(MUPARSER LIBRARY muparser HEADER muParserDLL.h PACKAGE muparser)
cqwave_require(SNDFILE LIBRARY sndfile HEADER sndfile.h PACKAGE sndfile)

if(NOT LAPACK_LIBRARIES)
  find_package(LAPACK REQUIRED)
endif()
target_link_libraries(cqwave_dependencies INTERFACE
                      ${LAPACK_LIBRARIES} MPI::MPI_C ${CMAKE_DL_LIBS} m)
