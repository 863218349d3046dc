#include "cli/launch/windows_program.h"
#include "base/containers.h"
#include "base/mapped_file.h"
#include "base/text.h"
#include "os/host.h"
#include "os/process.h"
#include "symbols/pe.h"

WindowsProgram windows_program_read(const char *word) {
    WindowsProgram program = {0};
    Text found = {0};
    Bytes file = {0};
    PeFile pe;
    if (os_path_kind(word) == OS_PATH_FILE)
        text_append_string(&found, word);
    else
        os_program_find(word, &found);
    if (found.length && os_path_kind(found.bytes) == OS_PATH_FILE &&
        file_map(found.bytes, &file, NULL) && pe_parse(&pe, file)) {
        program.machine = pe_is_any_cpu(&pe) ? PE_MACHINE_X64 : pe.machine;
        program.has_no_console = pe.subsystem == PE_SUBSYSTEM_GUI;
        os_path_absolute(found.bytes, &program.path);
    }
    file_unmap(file);
    text_free(&found);
    return program;
}

/* Returns false where the prefix is not known, as when the user chose a Wine and named no
 * prefix. */
static bool find_windows_folder(Text *path) {
#ifdef _WIN32
    return os_environment("SystemRoot", path);
#else
    Text chosen = {0};
    bool is_found = os_environment("WINEPREFIX", path);
    if (!is_found && !os_environment("WINE", &chosen) && os_environment("HOME", path)) {
        text_append_string(path, "/.wine");
        is_found = true;
    }
    text_append_string(path, "/drive_c/windows");
    text_free(&chosen);
    return is_found;
#endif
}

/* Returns 0 if the system's folder of that name has no kernel32.dll, or is not known. */
static uint16_t machine_of_kernel(const char *folder) {
    Text path = {0};
    WindowsProgram kernel = {0};
    if (find_windows_folder(&path)) {
        text_printf(&path, "/%s/kernel32.dll", folder);
        kernel = windows_program_read(must_string(&path));
    }
    text_free(&kernel.path);
    text_free(&path);
    return kernel.machine;
}

/* A prefix that has not been made yet does not show whether Wine's 32-bit part is there. */
bool windows_lacks_32_bit_libraries(void) {
    return machine_of_kernel("system32") == PE_MACHINE_X64 && !machine_of_kernel("syswow64");
}

static bool is_among(const char *word, const char *const *words) {
    while (*words && !text_equal_ignoring_case(word, *words))
        words++;
    return *words != NULL;
}

/* Wine opens other files by their type, and finds other names in the registry. The starter does
 * neither. */
static bool is_found_by_the_starter(const char *word) {
    static const char *const commands[] = {"cmd",      "cmd.exe",      "start", "start.exe",
                                           "explorer", "explorer.exe", NULL};
    static const char *const suffixes[] = {".exe", ".bat", ".cmd", NULL};
    const char *suffix = strrchr(word, '.');
    bool has_drive = word[0] && word[1] == ':';
    return is_among(word, commands) || (suffix && is_among(suffix, suffixes) &&
                                        (has_drive || os_path_kind(word) == OS_PATH_FILE));
}

WindowsProgram windows_program_for_wine(const char *word) {
    WindowsProgram program = windows_program_read(word);
    if (program.machine)
        return program;
    Text whole = {0};
    text_printf(&whole, "%s.exe", word);
    if (os_path_kind(word) == OS_PATH_MISSING && os_path_kind(must_string(&whole)) == OS_PATH_FILE)
        program = windows_program_read(whole.bytes);
    text_free(&whole);
    if (program.machine || !is_found_by_the_starter(word))
        return program;
    /* Either starter can hand a program of the other bitness on, but must itself be able to run. */
    const char *architecture = getenv("WINEARCH");
    bool is_narrow = machine_of_kernel("system32") == PE_MACHINE_X86 ||
                     (architecture && strcmp(architecture, "win32") == 0);
    return (WindowsProgram){.machine = is_narrow ? PE_MACHINE_X86 : PE_MACHINE_X64};
}
