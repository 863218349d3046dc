# The Vulkan headers and the registry that matches them. Nothing in src/ links the loader.
find_package(Python3 3.8 REQUIRED COMPONENTS Interpreter)
find_path(GPUNAMES_VULKAN_INCLUDE vulkan/vk_layer.h HINTS "$ENV{VULKAN_SDK}/include" REQUIRED)
find_file(GPUNAMES_VK_XML vk.xml REQUIRED
          HINTS "${GPUNAMES_VULKAN_INCLUDE}/../share/vulkan/registry"
                "${GPUNAMES_VULKAN_INCLUDE}/../registry")

add_library(vulkan_headers INTERFACE)
target_include_directories(vulkan_headers SYSTEM INTERFACE "${GPUNAMES_VULKAN_INCLUDE}")

# The build tree has the layout of an install prefix, so that the CLI finds the layer one way.
set(GPUNAMES_LAYER_DIR "${CMAKE_INSTALL_LIBDIR}/gpunames")
set(GPUNAMES_MANIFEST_DIR "${CMAKE_INSTALL_DATADIR}/vulkan/explicit_layer.d")
