add_library(gpunames_capture STATIC heap.c history.c naming.c reader.c space.c unrecorded.c)
target_link_libraries(gpunames_capture PUBLIC gpunames_os)
