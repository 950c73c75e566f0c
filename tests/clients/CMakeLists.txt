# A user's project in one language: -DLANGUAGE=C -DSOURCE=radiate.c, or CXX and weights.cpp.
cmake_minimum_required(VERSION 3.18)
project(client LANGUAGES ${LANGUAGE})

find_package(cqwave 1.0 REQUIRED)
add_executable(client ${SOURCE})
target_compile_options(client PRIVATE -Wall -Wextra -Wpedantic)
target_link_libraries(client PRIVATE cqwave::cqwave m)
