# Programs that the Linux build's tests run under Wine.
enable_language(CXX)
set(CMAKE_CXX_USE_RESPONSE_FILE_FOR_INCLUDES OFF)
# Wine's dbghelp reads no later DWARF.
add_compile_options(-gdwarf-4 -Wno-unused-parameter)
add_compile_definitions(GPUNAMES_PROFILE)

add_executable(d3d main.c api10.c api11.c api12.c scenarios.c scenarios11.c scenarios12.c
               children.c events.c work.c interrupted11.c memory.c references.c shaders.c stacks.c
               threads.c "${PROJECT_SOURCE_DIR}/bench/direct3d.c")
target_compile_definitions(d3d PRIVATE COBJMACROS)
target_link_libraries(d3d PRIVATE d3d11 dxgi dxguid uuid gpunames::header)

add_executable(desktop desktop.c)

# It imports Direct3D 12, and is itself loaded late.
add_library(late_plugin MODULE plugin.c)
target_link_libraries(late_plugin PRIVATE d3d12)

add_library(engine SHARED engine.c)
target_compile_definitions(engine PRIVATE COBJMACROS)
target_link_libraries(engine PRIVATE d3d11)
add_executable(engine_host engine.c)
target_compile_definitions(engine_host PRIVATE HOST)
target_link_libraries(engine_host PRIVATE engine)

add_executable(header_cpp header.cpp header_both.c)
target_link_libraries(header_cpp PRIVATE d3d11 gpunames::header vulkan_headers)

add_executable(negotiate negotiate.c)
target_link_libraries(negotiate PRIVATE vulkan_headers)

# A Direct3D 12 with the later device interfaces, which Wine's lacks.
add_library(fake_d3d12 MODULE fake_d3d12.c)
set_target_properties(fake_d3d12 PROPERTIES PREFIX "" OUTPUT_NAME d3d12 LIBRARY_OUTPUT_DIRECTORY fake)
target_link_libraries(fake_d3d12 PRIVATE dxguid uuid)

# A Direct3D 12 on a simulated GPU.
add_library(fake_gpu12 MODULE fake_gpu12.c devices/fake_queue.c)
set_target_properties(fake_gpu12 PROPERTIES PREFIX "" OUTPUT_NAME d3d12 LIBRARY_OUTPUT_DIRECTORY fake_gpu)
target_compile_definitions(fake_gpu12 PRIVATE COBJMACROS)

add_subdirectory(devices)
