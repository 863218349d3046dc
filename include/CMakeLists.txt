add_library(header INTERFACE)
add_library(gpunames::header ALIAS header)
target_include_directories(header INTERFACE "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>"
                                            "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
install(FILES gpunames.h DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")

include(CMakePackageConfigHelpers)
set(package_folder "${CMAKE_INSTALL_DATADIR}/cmake/gpunames")
write_basic_package_version_file(gpunames-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(TARGETS header EXPORT gpunames-config)
install(EXPORT gpunames-config NAMESPACE gpunames:: DESTINATION "${package_folder}")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/gpunames-config-version.cmake"
        DESTINATION "${package_folder}")

# Relative to the file itself, so that a prefix can be moved.
file(RELATIVE_PATH to_include "/${CMAKE_INSTALL_DATADIR}/pkgconfig" "/${CMAKE_INSTALL_INCLUDEDIR}")
configure_file(gpunames.pc.in gpunames.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/gpunames.pc"
        DESTINATION "${CMAKE_INSTALL_DATADIR}/pkgconfig")
