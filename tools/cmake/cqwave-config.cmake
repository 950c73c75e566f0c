# find_package(cqwave) defines the target cqwave::cqwave, which brings MPI with it.

include(CMakeFindDependencyMacro)

# FindMPI serves only the languages that the project has enabled.
if(CMAKE_C_COMPILER_LOADED)
  set(cqwave_mpi_language C)
else()
  set(cqwave_mpi_language CXX)
endif()
find_dependency(MPI COMPONENTS ${cqwave_mpi_language})

if(NOT TARGET cqwave::cqwave)
  include("${CMAKE_CURRENT_LIST_DIR}/cqwave-targets.cmake")
  target_link_libraries(cqwave::cqwave INTERFACE MPI::MPI_${cqwave_mpi_language})
  # In C++, mpi.h would otherwise ask for the library of MPI's withdrawn C++ bindings.
  target_compile_definitions(cqwave::cqwave INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()
