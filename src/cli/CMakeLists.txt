file(GLOB viewer CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/viewer/*")
add_custom_command(OUTPUT embedded_page.c
    COMMAND Python3::Interpreter -B "${PROJECT_SOURCE_DIR}/generator/embed.py"
            "${PROJECT_SOURCE_DIR}/viewer" embedded_page.c
    DEPENDS ${viewer} "${PROJECT_SOURCE_DIR}/generator/embed.py" VERBATIM)

optional_library(SQLITE sqlite3 "no SQLite export")
optional_library(SERVER libmicrohttpd "gpunames view opens a report, and is not live")
optional_library(UTF8PROC libutf8proc "wide characters put the columns of tables out of line")
file(GLOB sources CONFIGURE_DEPENDS *.c commands/*.c launch/*.c output/*.c output/exports/*.c
     output/frames/*.c
     page/*.c)
if(NOT GPUNAMES_HAVE_SERVER)
    list(FILTER sources EXCLUDE REGEX "/server\\.c$")
endif()
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(gpunames_cli STATIC ${sources} embedded_page.c)
if(GPUNAMES_HAVE_SQLITE)
    target_compile_definitions(gpunames_cli PRIVATE GPUNAMES_HAVE_SQLITE)
    target_include_directories(gpunames_cli SYSTEM PRIVATE ${SQLITE_INCLUDE_DIRS})
endif()
if(GPUNAMES_HAVE_SERVER)
    target_compile_definitions(gpunames_cli PRIVATE GPUNAMES_HAVE_SERVER)
    target_include_directories(gpunames_cli SYSTEM PRIVATE ${SERVER_INCLUDE_DIRS})
endif()
if(GPUNAMES_HAVE_UTF8PROC)
    target_compile_definitions(gpunames_cli PRIVATE GPUNAMES_HAVE_UTF8PROC)
    target_include_directories(gpunames_cli SYSTEM PRIVATE ${UTF8PROC_INCLUDE_DIRS})
endif()
target_link_libraries(gpunames_cli PUBLIC gpunames_analysis gpunames_settings vulkan_headers)
add_executable(gpunames main.c)
target_link_libraries(gpunames PRIVATE gpunames_cli)
set_target_properties(gpunames PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_BINDIR}")

file(RELATIVE_PATH bin_to_layer "/${CMAKE_INSTALL_BINDIR}" "/${GPUNAMES_LAYER_DIR}")
file(RELATIVE_PATH layer_to_manifests "/${GPUNAMES_LAYER_DIR}" "/${GPUNAMES_MANIFEST_DIR}")
target_compile_definitions(gpunames_cli PRIVATE
    GPUNAMES_LAYER_DIR_TO_MANIFESTS="${layer_to_manifests}"
    GPUNAMES_BIN_TO_LAYER_DIR="${bin_to_layer}"
    GPUNAMES_LAYER_FILE="$<TARGET_FILE_NAME:gpunames_layer>")
add_dependencies(gpunames gpunames_layer gpunames_manifest gpunames_private_manifest
                 gpunames_alias_manifest)

install(TARGETS gpunames RUNTIME DESTINATION "${CMAKE_INSTALL_BINDIR}")
