enable_language(CXX)
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
# Callbacks and a driver's entry points have the signatures that Vulkan gives them.
add_compile_options(-Wno-unused-parameter)

file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source ${unit_tests})
    get_filename_component(name "${source}" NAME_WE)
    add_executable(${name} "${source}")
    target_link_libraries(${name} PRIVATE gpunames_progress gpunames_analysis PkgConfig::CMOCKA)
    add_test(NAME unit.${name} COMMAND ${name})
    set_tests_properties(unit.${name} PROPERTIES LABELS address)
    file(STRINGS "${source}" starts_threads REGEX "thread_(start|create)|watchdog_start")
    if(starts_threads)
        set_property(TEST unit.${name} APPEND PROPERTY LABELS thread)
    endif()
endforeach()
target_link_libraries(test_pix PRIVATE gpunames_pix)
target_link_libraries(test_reading PRIVATE gpunames_cli)

file(GLOB sources CONFIGURE_DEPENDS fake_driver/*.c)
add_library(fake_driver MODULE ${sources})
target_link_libraries(fake_driver PRIVATE vulkan_headers Threads::Threads)
# Older headers do not declare the driver's entry points.
target_compile_options(fake_driver PRIVATE -Wno-missing-prototypes)

file(GLOB sources CONFIGURE_DEPENDS programs/*.c)
add_executable(scenarios ${sources})
target_link_libraries(scenarios PRIVATE example_support Threads::Threads)
target_shaders(scenarios programs/empty.comp)

add_library(failing MODULE programs/preload/failing.c)
target_link_libraries(failing PRIVATE ${CMAKE_DL_LIBS})
add_library(pictures MODULE programs/preload/pictures.c)
target_link_libraries(pictures PRIVATE ${CMAKE_DL_LIBS})

# Built here too, with no fuzzer, so that the linters see them.
file(GLOB sources CONFIGURE_DEPENDS fuzz/*.c)
add_library(fuzz_sources OBJECT ${sources})
target_link_libraries(fuzz_sources PRIVATE gpunames_cli)

pkg_check_modules(VKD3D REQUIRED IMPORTED_TARGET libvkd3d libvkd3d-utils)
add_executable(vkd3d_names programs/vkd3d/names.c)
target_link_libraries(vkd3d_names PRIVATE PkgConfig::VKD3D)

add_executable(sites programs/sites.cpp)
target_link_libraries(sites PRIVATE example_support)
target_compile_options(sites PRIVATE -g)

add_subdirectory(stacks)
if(NOT GPUNAMES_SANITIZE)
    add_subdirectory(engine)
endif()

# The tests of the command line use an installed copy, moved to a path with a blank in it.
set(prefix "${CMAKE_CURRENT_BINARY_DIR}/moved prefix")
add_test(NAME install COMMAND "${CMAKE_COMMAND}" "-DBUILD=${PROJECT_BINARY_DIR}" "-DPREFIX=${prefix}"
                              -P "${CMAKE_CURRENT_SOURCE_DIR}/install.cmake")
set_tests_properties(install PROPERTIES FIXTURES_SETUP installed)

set(environment
    "TEST_PREFIX=${prefix}" "TEST_BUILD=${PROJECT_BINARY_DIR}" "TEST_VK_XML=${GPUNAMES_VK_XML}"
    "TEST_SANITIZE=${GPUNAMES_SANITIZE}")
file(GLOB cli_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(source ${cli_tests})
    get_filename_component(name "${source}" NAME_WE)
    add_test(NAME cli.${name} COMMAND Python3::Interpreter -B -m unittest -v ${name}
             WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/cli")
    # A file says which sanitizers it can run under: other people's programs are built with none.
    file(STRINGS "${source}" labels REGEX "^# sanitizers: ")
    string(REPLACE "# sanitizers: " "" labels "${labels}")
    string(REPLACE " " ";" labels "${labels}")
    set_tests_properties(cli.${name} PROPERTIES
        FIXTURES_REQUIRED installed ENVIRONMENT "${environment}" LABELS "${labels}" TIMEOUT 900)
endforeach()
