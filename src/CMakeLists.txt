set(warnings -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
             -Wmissing-prototypes -Wvla $<$<BOOL:${CQWAVE_WERROR}>:-Werror>)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS *.c)
list(FILTER library_sources EXCLUDE REGEX "/src/cli/[^/]*$")

# Vector kernels are compiled for their own instruction set and chosen at run time.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(kernel/avx2.c PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(kernel/avx512.c PROPERTIES COMPILE_OPTIONS "-mavx512f;-mavx512dq")
else()
  list(FILTER library_sources EXCLUDE REGEX "/kernel/avx[^/]*$")
endif()

# No shift is decided in these, so their sums may be fused.
set_source_files_properties(bem/3d/point_sums.c lowrank/lines.c PROPERTIES
                            COMPILE_OPTIONS -ffp-contract=fast)

add_library(cqwave_objects OBJECT ${library_sources})
target_include_directories(cqwave_objects PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(cqwave_objects PUBLIC _XOPEN_SOURCE=700 _DEFAULT_SOURCE
                           CQ_VERSION="${PROJECT_VERSION}")
# Without contraction a distance, and so its shift, is the same on every instruction set.
target_compile_options(cqwave_objects PRIVATE ${warnings} -fvisibility=hidden -ffp-contract=off
                       -fno-math-errno -fno-trapping-math)
target_link_libraries(cqwave_objects PUBLIC cqwave_dependencies)

# Tests and benchmarks reach the private functions through this archive.
add_library(cqwave_private STATIC EXCLUDE_FROM_ALL)
target_link_libraries(cqwave_private PUBLIC cqwave_objects)

add_library(cqwave SHARED)
target_link_libraries(cqwave PRIVATE cqwave_objects PUBLIC $<BUILD_INTERFACE:MPI::MPI_C>)
target_include_directories(cqwave PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(cqwave PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The program sees the public header alone.
file(GLOB program_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(cqwave_program ${program_sources})
target_compile_definitions(cqwave_program PRIVATE _XOPEN_SOURCE=700 _DEFAULT_SOURCE)
target_compile_options(cqwave_program PRIVATE ${warnings})
target_link_libraries(cqwave_program PRIVATE cqwave m)
set_target_properties(cqwave_program PROPERTIES OUTPUT_NAME cqwave
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
