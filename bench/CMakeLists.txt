foreach(name calls long_run scale)
    add_executable(bench_${name} ${name}.c)
    target_link_libraries(bench_${name} PRIVATE example_support Threads::Threads)
endforeach()
