# The Vulkan headers and the registry that matches them. Nothing in src/ links the loader.
find_package(Python3 3.8 REQUIRED COMPONENTS Interpreter)
find_path(GPUNAMES_VULKAN_INCLUDE vulkan/vk_layer.h HINTS "$ENV{VULKAN_SDK}/include"
          PATHS /usr/local/include /usr/include REQUIRED)
find_file(GPUNAMES_VK_XML vk.xml REQUIRED
          HINTS "${GPUNAMES_VULKAN_INCLUDE}/../share/vulkan/registry"
                "${GPUNAMES_VULKAN_INCLUDE}/../registry")

set(vulkan_include "${GPUNAMES_VULKAN_INCLUDE}")
if(CMAKE_CROSSCOMPILING)
    # They may lie among the host's C library headers, which a cross compiler must not see.
    set(vulkan_include "${PROJECT_BINARY_DIR}/vulkan-include")
    file(GLOB folders "${GPUNAMES_VULKAN_INCLUDE}/vulkan" "${GPUNAMES_VULKAN_INCLUDE}/vk_video")
    file(COPY ${folders} DESTINATION "${vulkan_include}")
endif()
add_library(vulkan_headers INTERFACE)
target_include_directories(vulkan_headers SYSTEM INTERFACE "${vulkan_include}")

# The build tree has the layout of an install prefix, so that the CLI finds the layer one way.
set(GPUNAMES_LAYER_DIR "${CMAKE_INSTALL_LIBDIR}/gpunames")
set(GPUNAMES_MANIFEST_DIR "${CMAKE_INSTALL_DATADIR}/vulkan/explicit_layer.d")
