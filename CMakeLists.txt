cmake_minimum_required(VERSION 3.18)
project(cqwave VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Transient acoustic scattering by convolution quadrature")

option(CQWAVE_WERROR "Treat compiler warnings in the source as errors" OFF)
option(CQWAVE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(CQWAVE_TESTS "Build the unit tests, which need cmocka" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Assertions guard programmers' errors outside the inner loops, so releases keep them.
string(REPLACE "-DNDEBUG" "" CMAKE_C_FLAGS_RELEASE "${CMAKE_C_FLAGS_RELEASE}")

if(CQWAVE_SANITIZE)
  # Reports need only the tables of lines, which compile a third faster than a debugger's.
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -O1
                      $<$<CONFIG:Release>:-g1>)
  add_link_options(-fsanitize=address,undefined)
endif()

include(tools/cmake/Dependencies.cmake)
add_subdirectory(src)
include(tools/cmake/Install.cmake)

if(CQWAVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
