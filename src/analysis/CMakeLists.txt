file(GLOB sources CONFIGURE_DEPENDS *.c budgets/*.c frames/*.c growth/*.c labels/*.c live/*.c
     memory/*.c objects/*.c)
add_library(gpunames_analysis STATIC ${sources})
target_link_libraries(gpunames_analysis PUBLIC gpunames_model)
