# The launcher shares the table of settings, and nothing else of this folder.
add_library(gpunames_settings STATIC setting_table.c settings.c)
target_link_libraries(gpunames_settings PUBLIC gpunames_base)

file(GLOB sources CONFIGURE_DEPENDS *.c frames/*.c labels/*.c memory/*.c shaders/*.c)
list(FILTER sources EXCLUDE REGEX "/setting[a-z_]*\\.c$")
add_library(gpunames_track STATIC ${sources})
target_link_libraries(gpunames_track PUBLIC gpunames_capture gpunames_settings)
