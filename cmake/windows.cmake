# The Windows parts of a build that is for something else, where mingw-w64 is there: a Linux build
# carries the 64-bit build, and that one carries the 32-bit hooks and layer.
include(ExternalProject)
option(GPUNAMES_WINDOWS "Also build the Windows parts, if mingw-w64 is there" ON)

function(add_windows_build name compiler)
    find_program(GPUNAMES_${name} ${compiler})
    if(GPUNAMES_WINDOWS AND GPUNAMES_${name})
        ExternalProject_Add(${name}
            SOURCE_DIR "${PROJECT_SOURCE_DIR}"
            BINARY_DIR "${PROJECT_BINARY_DIR}/${name}"
            CMAKE_ARGS "-DCMAKE_TOOLCHAIN_FILE=${PROJECT_SOURCE_DIR}/cmake/${name}.cmake"
                       "-DCMAKE_BUILD_TYPE=${CMAKE_BUILD_TYPE}"
                       "-DGPUNAMES_WERROR=${GPUNAMES_WERROR}"
                       "-DGPUNAMES_VULKAN_INCLUDE=${GPUNAMES_VULKAN_INCLUDE}"
                       "-DGPUNAMES_VK_XML=${GPUNAMES_VK_XML}" ${ARGN}
            BUILD_ALWAYS ON
            INSTALL_COMMAND "")
    elseif(GPUNAMES_WINDOWS AND GPUNAMES_TESTS)
        message(FATAL_ERROR "The tests need ${compiler}")
    else()
        message(STATUS "Building without the Windows parts that ${compiler} makes")
    endif()
endfunction()

# Puts a sub-build's files under our own libraries, in the build tree and when installing.
function(carry_windows_build name destination)
    if(NOT TARGET ${name})
        return()
    endif()
    set(carried "${PROJECT_BINARY_DIR}/${name}-files")
    # CPack and `make install DESTDIR=...` build with DESTDIR set, which is not meant for this step.
    ExternalProject_Add_Step(${name} carry DEPENDEES build ALWAYS ON
        COMMAND "${CMAKE_COMMAND}" -E env --unset=DESTDIR
                "${CMAKE_COMMAND}" --install <BINARY_DIR> --prefix "${carried}" --strip
        COMMAND "${CMAKE_COMMAND}" -E copy_directory "${carried}" "${PROJECT_BINARY_DIR}/${destination}")
    install(DIRECTORY "${carried}/" DESTINATION "${destination}" USE_SOURCE_PERMISSIONS)
endfunction()

# `run` puts such a link to gpunames on PATH, for scripts that call Wine themselves.
function(add_wine_shim name)
    set(folder "${GPUNAMES_LAYER_DIR}/shims/${name}")
    file(RELATIVE_PATH way "/${folder}" "/${CMAKE_INSTALL_BINDIR}/gpunames")
    file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/${folder}")
    file(CREATE_LINK "${way}" "${PROJECT_BINARY_DIR}/${folder}/${name}" SYMBOLIC)
    install(DIRECTORY "${PROJECT_BINARY_DIR}/${folder}/" DESTINATION "${folder}")
endfunction()

if(NOT WIN32 AND NOT CMAKE_CROSSCOMPILING AND NOT GPUNAMES_SANITIZE)
    add_windows_build(mingw64 x86_64-w64-mingw32-gcc "-DGPUNAMES_TESTS=${GPUNAMES_TESTS}")
    carry_windows_build(mingw64 "${GPUNAMES_LAYER_DIR}/windows")
    if(TARGET mingw64)
        add_wine_shim(wine)
        add_wine_shim(wine64)
    endif()
elseif(MINGW AND GPUNAMES_BITS EQUAL 64)
    add_windows_build(mingw32 i686-w64-mingw32-gcc -DGPUNAMES_HOOKS_ONLY=ON)
    carry_windows_build(mingw32 ".")
endif()
