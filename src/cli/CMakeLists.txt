file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(gpunames ${sources})
target_link_libraries(gpunames PRIVATE gpunames_analysis gpunames_settings vulkan_headers)
set_target_properties(gpunames PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_BINDIR}")

file(RELATIVE_PATH bin_to_layer "/${CMAKE_INSTALL_BINDIR}" "/${GPUNAMES_LAYER_DIR}")
file(RELATIVE_PATH layer_to_manifests "/${GPUNAMES_LAYER_DIR}" "/${GPUNAMES_MANIFEST_DIR}")
target_compile_definitions(gpunames PRIVATE
    GPUNAMES_LAYER_DIR_TO_MANIFESTS="${layer_to_manifests}"
    GPUNAMES_BIN_TO_LAYER_DIR="${bin_to_layer}"
    GPUNAMES_LAYER_FILE="$<TARGET_FILE_NAME:gpunames_layer>")
add_dependencies(gpunames gpunames_layer gpunames_manifest gpunames_private_manifest)

install(TARGETS gpunames RUNTIME DESTINATION "${CMAKE_INSTALL_BINDIR}")
