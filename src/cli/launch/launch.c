#include "cli/launch/launch.h"
#include "base/mapped_file.h"
#include "base/say.h"
#include "cli/launch/installation.h"
#include "os/host.h"
#include "os/process.h"
#include "symbols/pe.h"

#ifdef _WIN32
#define STARTER_FORMAT "gpunames-start%d.exe"
static const bool needs_wine = false;
#else
#define STARTER_FORMAT "windows/lib/gpunames/gpunames-start%d.exe"
static const bool needs_wine = true;
#endif

bool launch_find_starter(int bits, Text *path) {
    char name[64];
    snprintf(name, sizeof name, STARTER_FORMAT, bits);
    return installation_find(name, path);
}

bool launch_find_wine(Text *path) {
    Text chosen = {0};
    bool found = os_environment("WINE", &chosen)
                     ? os_program_find(chosen.bytes, path)
                     : os_program_find("wine", path) || os_program_find("wine64", path);
    text_free(&chosen);
    return found;
}

/* Returns a Windows program's bitness, or 0 for any other file. Like Wine, it looks in the working
 * folder first. */
static uint16_t machine_of(const char *program, Text *path) {
    Text found = {0};
    Bytes file = {0};
    PeFile pe = {0};
    if (os_path_kind(program) == OS_PATH_FILE)
        text_append_string(&found, program);
    else
        os_program_find(program, &found);
    if (found.length && file_map(found.bytes, &file, NULL) && pe_parse(&pe, file))
        os_path_absolute(found.bytes, path);
    file_unmap(file);
    text_free(&found);
    return pe.machine;
}

/* Returns false where the prefix is not known, as when the user chose a Wine and named no
 * prefix. */
static bool find_windows_folder(Text *path) {
    if (!needs_wine)
        return os_environment("SystemRoot", path);
    Text chosen = {0};
    bool is_found = os_environment("WINEPREFIX", path);
    if (!is_found && !os_environment("WINE", &chosen) && os_environment("HOME", path)) {
        text_append_string(path, "/.wine");
        is_found = true;
    }
    text_append_string(path, "/drive_c/windows");
    text_free(&chosen);
    return is_found;
}

static uint16_t machine_of_kernel(const char *windows, const char *folder) {
    Text path = {0};
    Text absolute = {0};
    text_printf(&path, "%s/%s/kernel32.dll", windows, folder);
    uint16_t machine = machine_of(must_string(&path), &absolute);
    text_free(&absolute);
    text_free(&path);
    return machine;
}

/* Without its 32-bit part, Wine itself would only say "Internal error". A prefix that has not been
 * made yet does not show whether that part is there. */
static bool lacks_32_bit_libraries(void) {
    Text windows = {0};
    bool lacks = find_windows_folder(&windows) &&
                 machine_of_kernel(must_string(&windows), "system32") == PE_MACHINE_X64 &&
                 !machine_of_kernel(must_string(&windows), "syswow64");
    text_free(&windows);
    return lacks;
}

static void add_word(Launch *launch, const char *word) {
    *LIST_PUSH(launch->words) = arena_string(&launch->arena, word);
}

/* `wine` is the user's own choice, or NULL. */
static bool add_starter(Launch *launch, const char *program, const char *wine) {
    Text path = {0};
    bool is_ready = false;
    if (needs_wine && !wine && !launch_find_wine(&path)) {
        say("cannot run %s: it is a Windows program, and there is no Wine; install it (Debian: "
            "wine wine64), or set WINE to its path",
            program);
    } else {
        if (needs_wine)
            add_word(launch, wine ? wine : must_string(&path));
        text_clear(&path);
        is_ready = launch_find_starter(launch->windows_bits, &path);
        add_word(launch, must_string(&path));
        if (!is_ready)
            say("cannot run %s: it is a %d-bit Windows program, and this gpunames has no %s; "
                "install "
                "mingw-w64 (Debian: gcc-mingw-w64-%s) and build gpunames again",
                program, launch->windows_bits, path_base_name(path.bytes),
                launch->windows_bits == 64 ? "x86-64" : "i686");
    }
    text_free(&path);
    return is_ready;
}

bool launch_plan(Launch *launch, char *const *program) {
    *launch = (Launch){0};
    const char *base = path_base_name(program[0]);
    bool names_wine =
        needs_wine && program[1] && (strcmp(base, "wine") == 0 || strcmp(base, "wine64") == 0);
    Text path = {0};
    uint16_t machine = machine_of(program[names_wine], &path);
    bool can_run = true;
    if (machine && machine != PE_MACHINE_X86 && machine != PE_MACHINE_X64) {
        say("cannot run %s: its architecture (PE machine 0x%x) is neither 32-bit nor 64-bit x86",
            program[names_wine], machine);
        can_run = false;
    } else if (machine == PE_MACHINE_X86 && lacks_32_bit_libraries()) {
        say("cannot run %s: it is a 32-bit Windows program, and this system runs only 64-bit "
            "ones; under Wine, install its 32-bit part (Debian: wine32:i386) and run wineboot -u",
            program[names_wine]);
        can_run = false;
    } else if (machine || !needs_wine) {
        launch->windows_bits = machine == PE_MACHINE_X86 ? 32 : 64;
        can_run = add_starter(launch, program[names_wine], names_wine ? program[0] : NULL);
        add_word(launch, path.length ? path.bytes : program[0]);
        program += 1 + names_wine;
    }
    for (; *program; program++)
        add_word(launch, *program);
    add_word(launch, NULL);
    text_free(&path);
    return can_run;
}

void launch_free(Launch *launch) {
    free(launch->words.items);
    arena_free(&launch->arena);
}
