find_library(CMOCKA_LIBRARY cmocka REQUIRED)

# Each test links the whole library, which gold does in half the time.
include(CheckLinkerFlag)
check_linker_flag(C -fuse-ld=gold HAVE_GOLD)
if(HAVE_GOLD AND NOT CQWAVE_FUZZ)
  add_link_options(-fuse-ld=gold)
endif()

file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE cqwave_private ${CMOCKA_LIBRARY})
  target_compile_definitions(${name} PRIVATE TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# A group of two is a row of ranks, and one of four a square.
foreach(name test_solver test_compressed)
  foreach(ranks 2 3 4)
    add_test(NAME ${name}_on_${ranks}
             COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${name}>)
    set_tests_properties(${name}_on_${ranks} PROPERTIES RESOURCE_LOCK mpi ENVIRONMENT
                         "OMPI_MCA_rmaps_base_oversubscribe=1;OMPI_MCA_mpi_yield_when_idle=1")
  endforeach()
  set_tests_properties(${name} PROPERTIES RESOURCE_LOCK mpi)
endforeach()

add_subdirectory(fuzz)

# Run by test_kernel_accuracy.py.
add_executable(kernel_values drivers/kernel_values.c)
target_link_libraries(kernel_values PRIVATE cqwave_private)

if(CQWAVE_SANITIZE)
  # Its groups of 2, 3 and 4 go through the same scenes and the same code.
  set_tests_properties(test_compressed PROPERTIES DISABLED ON)
  add_library(sanitizer_settings OBJECT drivers/sanitizer_settings.c)
  foreach(program cqwave_program test_solver test_compressed)
    target_sources(${program} PRIVATE $<TARGET_OBJECTS:sanitizer_settings>)
    set_target_properties(${program} PROPERTIES ENABLE_EXPORTS ON)
  endforeach()
endif()
