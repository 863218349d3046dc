file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(gpunames_capture STATIC ${sources})
target_link_libraries(gpunames_capture PUBLIC gpunames_base)
