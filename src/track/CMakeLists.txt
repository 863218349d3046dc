# The launcher shares the table of settings, and nothing else of this folder.
add_library(gpunames_settings STATIC setting_table.c settings.c)
target_link_libraries(gpunames_settings PUBLIC gpunames_os)

add_library(gpunames_track STATIC
    attributes.c children.c index.c memory.c names.c objects.c scope.c sites.c tracker.c)
target_link_libraries(gpunames_track PUBLIC gpunames_capture gpunames_settings)
