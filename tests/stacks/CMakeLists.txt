# One program, with frames of each shape that a compiler gives. No function of it is inlined.
set(flags_plain -O0)
set(flags_optimized -O2 -fomit-frame-pointer)
set(flags_framed -O2 -fno-omit-frame-pointer)
foreach(kind plain optimized framed)
    add_executable(stacks_${kind} main.c shapes.c hostile.c modules.c)
    target_compile_options(stacks_${kind} PRIVATE ${flags_${kind}} -g0 -fno-inline
                                                  -fno-optimize-sibling-calls -fno-sanitize=all)
    target_link_libraries(stacks_${kind} PRIVATE example_support Threads::Threads ${CMAKE_DL_LIBS})
endforeach()

# Two plug-ins that differ in nothing but a function's name.
foreach(name audio video)
    add_library(plugin_${name} MODULE plugin.c)
    target_compile_definitions(plugin_${name} PRIVATE FUNCTION=make_${name})
    target_compile_options(plugin_${name} PRIVATE -O0)
endforeach()
