find_library(CMOCKA_LIBRARY cmocka REQUIRED)

file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE cqwave_private ${CMOCKA_LIBRARY})
  target_compile_definitions(${name} PRIVATE TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  add_test(NAME ${name} COMMAND ${name})
endforeach()

add_subdirectory(fuzz)

# Run by test_kernel_accuracy.py.
add_executable(kernel_values drivers/kernel_values.c)
target_link_libraries(kernel_values PRIVATE cqwave_private)

if(CQWAVE_SANITIZE)
  add_library(sanitizer_settings OBJECT drivers/sanitizer_settings.c)
  target_sources(cqwave_program PRIVATE $<TARGET_OBJECTS:sanitizer_settings>)
  set_target_properties(cqwave_program PROPERTIES ENABLE_EXPORTS ON)
endif()
