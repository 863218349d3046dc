if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(GPUNAMES_VERSION="${PROJECT_VERSION}")
math(EXPR GPUNAMES_BITS "8 * ${CMAKE_SIZEOF_VOID_P}")
if(WIN32)
    add_compile_definitions(_WIN32_WINNT=0x0a00 _CRT_SECURE_NO_WARNINGS)
else()
    add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64)
endif()
if(MINGW)
    add_compile_definitions(__USE_MINGW_ANSI_STDIO=1)
    # No DLL of the compiler's is needed at run time, and exports have their plain names.
    # Response files have relative paths, which clang-tidy would not find.
    set(CMAKE_C_USE_RESPONSE_FILE_FOR_INCLUDES OFF)
    add_link_options(-static LINKER:--kill-at)
elseif(MSVC)
    add_compile_options(/volatile:ms /utf-8 /Zc:preprocessor)
endif()

if(NOT MSVC)
    add_compile_options(-Wall -Wextra -Wshadow -Wvla -Wformat=2 -Wno-missing-field-initializers
                        $<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes>
                        $<$<COMPILE_LANGUAGE:C>:-Wmissing-prototypes>)
    if(GPUNAMES_WERROR)
        add_compile_options(-Werror)
    endif()
endif()

if(GPUNAMES_SANITIZE)
    add_compile_options(-fsanitize=${GPUNAMES_SANITIZE} -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${GPUNAMES_SANITIZE})
endif()
