find_library(GPUNAMES_VULKAN_LOADER vulkan HINTS "$ENV{VULKAN_SDK}/lib" REQUIRED)
find_program(GPUNAMES_GLSLANG glslangValidator HINTS "$ENV{VULKAN_SDK}/bin" REQUIRED)

# Compiles shaders into headers: prop.vert becomes the array prop_vert in prop.vert.h.
function(target_shaders target)
    foreach(shader ${ARGN})
        get_filename_component(name "${shader}" NAME)
        string(MAKE_C_IDENTIFIER "${name}" array)
        set(header "${CMAKE_CURRENT_BINARY_DIR}/${name}.h")
        add_custom_command(
            OUTPUT "${header}"
            COMMAND "${GPUNAMES_GLSLANG}" --quiet -V --vn ${array} -o "${header}"
                    "${CMAKE_CURRENT_SOURCE_DIR}/${shader}"
            DEPENDS "${shader}")
        target_sources(${target} PRIVATE "${header}")
    endforeach()
    target_include_directories(${target} SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
endfunction()

add_library(example_support STATIC support/gpu.c)
target_include_directories(example_support PUBLIC support)
target_compile_definitions(example_support PUBLIC GPUNAMES_PROFILE)
target_link_libraries(example_support PUBLIC gpunames::header vulkan_headers "${GPUNAMES_VULKAN_LOADER}")

add_executable(demo demo/main.c demo/pipeline.c demo/props.c demo/targets.c demo/tracks.c)
target_link_libraries(demo PRIVATE example_support)
target_shaders(demo demo/prop.vert demo/prop.frag demo/water.frag)

foreach(example messengers unbound_image label_tree)
    add_executable(${example} ${example}.c)
    target_link_libraries(${example} PRIVATE example_support)
endforeach()
