file(GLOB sources CONFIGURE_DEPENDS *.c symbols/*.c)
add_library(gpunames_model STATIC ${sources})
target_link_libraries(gpunames_model PUBLIC gpunames_capture gpunames_symbols)
