install(FILES completion.bash RENAME gpunames
        DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
# Debian's zsh looks in the second under /usr, and in the first under /usr/local.
foreach(folder site-functions vendor-completions)
    install(FILES completion.zsh RENAME _gpunames DESTINATION "${CMAKE_INSTALL_DATADIR}/zsh/${folder}")
endforeach()

# The commands and options come from --help, so the page cannot fall behind.
if(NOT CMAKE_CROSSCOMPILING AND NOT GPUNAMES_SANITIZE)
    add_custom_command(OUTPUT gpunames.1
        COMMAND Python3::Interpreter -B "${PROJECT_SOURCE_DIR}/generator/man_page.py"
                $<TARGET_FILE:gpunames> "${CMAKE_CURRENT_SOURCE_DIR}/gpunames.1.in" gpunames.1
        DEPENDS gpunames gpunames.1.in "${PROJECT_SOURCE_DIR}/generator/man_page.py" VERBATIM)
    add_custom_target(man_page ALL DEPENDS gpunames.1)
    install(FILES "${CMAKE_CURRENT_BINARY_DIR}/gpunames.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
endif()
