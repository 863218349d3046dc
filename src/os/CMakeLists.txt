file(GLOB sources CONFIGURE_DEPENDS *.c posix/*.c)
add_library(gpunames_os STATIC ${sources})
target_include_directories(gpunames_os PUBLIC "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(gpunames_os PUBLIC Threads::Threads ${CMAKE_DL_LIBS})
