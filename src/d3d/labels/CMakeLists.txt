# The decoder of PIX events needs no Windows, so the unit tests and a fuzzer run it too.
add_library(gpunames_pix STATIC blob.c formatter.c pix.c)
target_link_libraries(gpunames_pix PUBLIC gpunames_base)
