set(generator "${PROJECT_SOURCE_DIR}/generator")
set(generated "${CMAKE_CURRENT_BINARY_DIR}/generated")
set(generated_files
    "${generated}/generated_dispatch.h"
    "${generated}/generated_hooks.c"
    "${generated}/generated_tables.c")
file(GLOB generator_sources CONFIGURE_DEPENDS "${generator}/*.py")
add_custom_command(
    OUTPUT ${generated_files}
    COMMAND Python3::Interpreter -B "${generator}/generate.py" "${GPUNAMES_VK_XML}" "${generated}"
    DEPENDS ${generator_sources} "${GPUNAMES_VK_XML}"
    COMMENT "Generating the layer's hooks from vk.xml")

# A 32-bit layer is installed beside the 64-bit one, and the loader takes the one that fits.
set(file_name VkLayer_gpunames)
if(GPUNAMES_HOOKS_ONLY AND GPUNAMES_BITS EQUAL 32)
    string(APPEND file_name 32)
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c debug_utils/*.c frames/*.c gpu/*.c gpu/*/*.c hooks/*.c)
add_library(gpunames_layer MODULE ${sources} ${generated_files})
target_include_directories(gpunames_layer PRIVATE "${generated}")
target_compile_definitions(gpunames_layer PRIVATE VK_NO_PROTOTYPES)
target_link_libraries(gpunames_layer PRIVATE gpunames_progress vulkan_headers)
set_target_properties(gpunames_layer PROPERTIES
    OUTPUT_NAME ${file_name}
    LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${GPUNAMES_LAYER_DIR}")
if(NOT MSVC)
    # Hooks have the signatures of their commands, whatever they use of them.
    target_compile_options(gpunames_layer PRIVATE -Wno-unused-parameter)
endif()
if(WIN32)
    set_target_properties(gpunames_layer PROPERTIES PREFIX "")
    target_sources(gpunames_layer PRIVATE exports.def)
    if(MINGW AND GPUNAMES_BITS EQUAL 32)
        # The export has its plain name, and the function a decorated one.
        target_link_options(gpunames_layer PRIVATE LINKER:--enable-stdcall-fixup)
    endif()
else()
    # The loader closes a layer with its instance, but the recording is the process's.
    target_link_options(gpunames_layer PRIVATE LINKER:-z,nodelete LINKER:--build-id)
endif()

# A manifest points at the library by a relative path, so that a prefix can be moved.
function(add_manifest target name folder)
    file(RELATIVE_PATH way "/${folder}" "/${GPUNAMES_LAYER_DIR}")
    set(manifest "${PROJECT_BINARY_DIR}/${folder}/${file_name}.json")
    set(settings "${PROJECT_SOURCE_DIR}/src/track/settings.def")
    file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/${folder}")
    add_custom_command(
        OUTPUT "${manifest}"
        COMMAND Python3::Interpreter -B "${generator}/manifest.py" "${settings}"
                "${GPUNAMES_VK_XML}" ${name} ${PROJECT_VERSION} ${GPUNAMES_BITS}
                "${way}/$<TARGET_FILE_NAME:gpunames_layer>" "${manifest}"
        DEPENDS "${generator}/manifest.py" "${settings}")
    add_custom_target(${target} ALL DEPENDS "${manifest}")
    install(FILES "${manifest}" DESTINATION "${folder}")
endfunction()

add_manifest(gpunames_manifest VK_LAYER_GPUNAMES_tracker "${GPUNAMES_MANIFEST_DIR}")
# The loader finds one of these only when `run` points it there.
add_manifest(gpunames_private_manifest VK_LAYER_GPUNAMES_tracker
             "${GPUNAMES_LAYER_DIR}/vulkan/implicit_layer.d")
add_manifest(gpunames_alias_manifest VK_LAYER_GPUNAMES_run
             "${GPUNAMES_LAYER_DIR}/alias/vulkan/implicit_layer.d")
install(TARGETS gpunames_layer LIBRARY DESTINATION "${GPUNAMES_LAYER_DIR}")
