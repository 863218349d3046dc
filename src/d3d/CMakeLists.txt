file(GLOB sources CONFIGURE_DEPENDS *.c inject/*.c gpu/*.c labels/perf.c labels/record.c memory/*.c)
list(FILTER sources EXCLUDE REGEX "/starter\\.c$")
add_library(gpunames_d3d MODULE ${sources})
target_link_libraries(gpunames_d3d PRIVATE gpunames_pix gpunames_progress uuid)
target_compile_definitions(gpunames_d3d PRIVATE COBJMACROS)
if(NOT MSVC)
    # A hook tells the program's calls from ours by the return address, which a tail call would lose.
    target_compile_options(gpunames_d3d PRIVATE -fno-optimize-sibling-calls)
    target_link_options(gpunames_d3d PRIVATE LINKER:--exclude-all-symbols)
endif()

add_executable(gpunames_start inject/starter.c inject/inject.c)
target_link_libraries(gpunames_start PRIVATE gpunames_base)
target_compile_definitions(gpunames_start PRIVATE
    GPUNAMES_HOOKS_FILE="$<TARGET_FILE_NAME:gpunames_d3d>")

set(folder "${PROJECT_BINARY_DIR}/${GPUNAMES_LAYER_DIR}")
set_target_properties(gpunames_d3d PROPERTIES
    PREFIX "" OUTPUT_NAME gpunames-d3d${GPUNAMES_BITS} LIBRARY_OUTPUT_DIRECTORY "${folder}")
set_target_properties(gpunames_start PROPERTIES
    OUTPUT_NAME gpunames-start${GPUNAMES_BITS} RUNTIME_OUTPUT_DIRECTORY "${folder}")
install(TARGETS gpunames_d3d gpunames_start DESTINATION "${GPUNAMES_LAYER_DIR}")
