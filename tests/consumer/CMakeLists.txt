# A user's project. The tests build it against an installed gpunames.
cmake_minimum_required(VERSION 3.20)
project(consumer C)
find_package(gpunames 0.1 CONFIG REQUIRED)
add_executable(consumer main.c other.c)
target_link_libraries(consumer PRIVATE gpunames::header ${CMAKE_DL_LIBS})
