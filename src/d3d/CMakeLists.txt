file(GLOB sources CONFIGURE_DEPENDS *.c inject/*.c gpu/*.c labels/perf.c labels/record.c
     memory/*.c messages/*.c)
list(FILTER sources EXCLUDE REGEX "/starter\\.c$")
add_library(gpunames_d3d MODULE ${sources})
target_link_libraries(gpunames_d3d PRIVATE gpunames_pix gpunames_progress uuid)
target_compile_definitions(gpunames_d3d PRIVATE COBJMACROS)
if(NOT MSVC)
    # A hook tells the program's calls from ours by the return address, which a tail call would lose.
    target_compile_options(gpunames_d3d PRIVATE -fno-optimize-sibling-calls)
    target_link_options(gpunames_d3d PRIVATE LINKER:--exclude-all-symbols)
endif()

set(folder "${PROJECT_BINARY_DIR}/${GPUNAMES_LAYER_DIR}")
set_target_properties(gpunames_d3d PROPERTIES
    PREFIX "" OUTPUT_NAME gpunames-d3d${GPUNAMES_BITS} LIBRARY_OUTPUT_DIRECTORY "${folder}")

add_library(gpunames_starter OBJECT inject/starter.c inject/inject.c inject/imports.c)
target_link_libraries(gpunames_starter PUBLIC gpunames_base)
add_executable(gpunames_start)
add_executable(gpunames_startw WIN32)
add_dependencies(gpunames_start gpunames_startw)
if(MSVC)
    target_link_options(gpunames_startw PRIVATE /ENTRY:mainCRTStartup)
endif()
foreach(name start startw)
    target_link_libraries(gpunames_${name} PRIVATE gpunames_starter)
    set_target_properties(gpunames_${name} PROPERTIES
        OUTPUT_NAME gpunames-${name}${GPUNAMES_BITS} RUNTIME_OUTPUT_DIRECTORY "${folder}")
endforeach()
install(TARGETS gpunames_d3d gpunames_start gpunames_startw DESTINATION "${GPUNAMES_LAYER_DIR}")
