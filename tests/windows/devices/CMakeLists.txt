# Ways to a device, and the debug layer.
add_compile_definitions(COBJMACROS)

add_library(early SHARED early.c)
target_link_libraries(early PRIVATE d3d11 dxguid)
add_executable(early_host early_host.c)
target_link_libraries(early_host PRIVATE early)

# One DLL stands in for both d3d11.dll and d3d12.dll.
add_library(fake_runtime MODULE fake_queue.c fake_11.c fake_12.c)
target_link_libraries(fake_runtime PRIVATE dxguid uuid)
add_executable(on_fake_runtime on_fake_runtime.c)
target_link_libraries(on_fake_runtime PRIVATE d3d11 d3d12 dxguid uuid)

# A test builds it with clang. It is compiled here too, so that the linters see it.
add_library(with_pdb OBJECT with_pdb.c)
