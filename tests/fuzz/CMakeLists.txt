option(CQWAVE_FUZZ "Link the fuzz targets with libFuzzer, which needs Clang; see tools/fuzz" OFF)

# Other builds compile the targets without linking them, so that they cannot go stale.
file(GLOB fuzz_targets CONFIGURE_DEPENDS fuzz_*.c)
foreach(source ${fuzz_targets})
  get_filename_component(name ${source} NAME_WE)
  if(CQWAVE_FUZZ)
    add_executable(${name} ${source})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT ${source})
  endif()
  target_link_libraries(${name} PRIVATE cqwave_private)
endforeach()
