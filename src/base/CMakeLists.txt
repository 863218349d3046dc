file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(gpunames_base STATIC ${sources})
target_link_libraries(gpunames_base PUBLIC gpunames_os)
