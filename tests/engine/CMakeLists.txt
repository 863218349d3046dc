# One engine, as a debug build and as a release build. vulkan.hpp is slow to compile, so one file
# includes it, and what the engine does not use is switched off.
foreach(shader scene.vert water.frag cull.comp)
    string(MAKE_C_IDENTIFIER "${shader}" array)
    set(header "${CMAKE_CURRENT_BINARY_DIR}/${shader}.h")
    # The compute shader has no debug information, as in a game that has shipped.
    set(debug -g)
    if(shader MATCHES "comp$")
        set(debug "")
    endif()
    add_custom_command(
        OUTPUT "${header}"
        COMMAND "${GPUNAMES_GLSLANG}" --quiet -V ${debug} --vn ${array} -o "${header}"
                "${CMAKE_CURRENT_SOURCE_DIR}/${shader}"
        DEPENDS "${shader}")
    list(APPEND headers "${header}")
endforeach()
add_custom_target(engine_shaders DEPENDS ${headers})

foreach(level 0 2)
    add_executable(engine_O${level} engine.cpp)
    add_dependencies(engine_O${level} engine_shaders)
    set_target_properties(engine_O${level} PROPERTIES CXX_STANDARD 17)
    target_compile_options(engine_O${level} PRIVATE -g -O${level})
    target_compile_definitions(engine_O${level} PRIVATE
        VULKAN_HPP_NO_SPACESHIP_OPERATOR VULKAN_HPP_NO_STRUCT_SETTERS VULKAN_HPP_NO_UNION_SETTERS
        VULKAN_HPP_NO_TO_STRING)
    target_include_directories(engine_O${level} SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
    target_link_libraries(engine_O${level} PRIVATE example_support)
endforeach()
# With one entry in compile_commands.json, clang-tidy reads the file once.
set_target_properties(engine_O2 PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
