file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(gpunames_progress STATIC ${sources})
target_link_libraries(gpunames_progress PUBLIC gpunames_track)
