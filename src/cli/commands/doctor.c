#include "cli/commands/doctor_checks.h"
#include "cli/launch/installation.h"
#include "cli/launch/launch.h"
#include "cli/output/character_width.h"
#include "cli/output/terminal.h"
#include "cli/query.h"
#include "symbols/demangle.h"
#include "symbols/pdb/llvm_symbolizer.h"
#include "symbols/resolver.h"
#include "track/settings.h"

static const Option *options(void) {
    static const Option list[] = {OPTION_JSON, {0}};
    return list;
}

void doctor_report(Doctor *doctor, const char *check, Health health, const char *mend,
                   const char *format, ...) {
    static const char *const words[] = {
        [HEALTH_OK] = "ok",
        [HEALTH_NOTE] = "note",
        [HEALTH_FAILED] = "failed",
    };
    static const Style styles[] = {
        [HEALTH_OK] = STYLE_PLAIN,
        [HEALTH_NOTE] = STYLE_WARNING,
        [HEALTH_FAILED] = STYLE_BAD,
    };
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&text, format, arguments);
    va_end(arguments);
    doctor->has_failed |= health == HEALTH_FAILED;
    if (doctor->wants_json) {
        Json json = {.stream = stdout};
        json_object(&json, NULL);
        json_string(&json, "check", check);
        json_string(&json, "status", words[health]);
        json_string(&json, "text", must_string(&text));
        json_string(&json, "mend", mend);
        json_end_line(&json);
        json_finish(&json);
    } else {
        terminal_line(stdout, styles[health], "%-7s %-11s %s", words[health], check,
                      must_string(&text));
        if (mend)
            terminal_line(stdout, STYLE_PLAIN, "%-19s to mend: %s", "", mend);
    }
    fflush(stdout);
    text_free(&text);
}

/* settings_load() gives its callback no context. */
static Doctor current;

static void report_setting(const char *problem) {
    doctor_report(&current, "settings", HEALTH_FAILED, "correct or remove it", "%s", problem);
}

static void check_symbols(void) {
    const char *library = resolver_library();
    if (library)
        doctor_report(&current, "symbols", HEALTH_OK, NULL, "read with %s", library);
    else
        doctor_report(&current, "symbols", HEALTH_NOTE,
                      "install libdw (Debian: libdw1); a build also needs its headers (libdw-dev)",
                      "call sites are shown as module+offset");
#ifndef _WIN32
    if (demangle_has_libiberty())
        doctor_report(&current, "functions", HEALTH_OK, NULL, "demangled with libiberty");
    else
        doctor_report(&current, "functions", HEALTH_NOTE,
                      "install libiberty (Debian: libiberty-dev) and build gpunames again",
                      "Rust's stay mangled, and C++'s need libstdc++");
#endif
}

static void check_character_widths(void) {
    if (character_widths_are_known())
        doctor_report(&current, "tables", HEALTH_OK, NULL, "character widths come from utf8proc");
    else
        doctor_report(&current, "tables", HEALTH_NOTE,
                      "install utf8proc (Debian: libutf8proc2); a build also needs its headers "
                      "(libutf8proc-dev)",
                      "names with wide or combining characters put columns out of line");
}

static void check_direct3d(void) {
    Text path = {0};
    bool has_32 = launch_find_starter(32, &path);
    text_clear(&path);
    if (launch_find_starter(64, &path))
        doctor_report(&current, "direct3d", HEALTH_OK, NULL, "the hooks are there, for %s",
                      has_32 ? "64-bit and 32-bit programs" : "64-bit programs");
    else
        doctor_report(&current, "direct3d", HEALTH_NOTE,
                      "install mingw-w64 (Debian: gcc-mingw-w64-x86-64) and build gpunames again",
                      "built without the hooks for Windows programs");
#ifndef _WIN32
    text_clear(&path);
    if (launch_find_wine(&path))
        doctor_report(&current, "wine", HEALTH_OK, NULL, "%s", must_string(&path));
    else
        doctor_report(&current, "wine", HEALTH_NOTE,
                      "install it (Debian: wine wine64), or set WINE to its path",
                      "Windows programs need Wine, which is not there");
    text_clear(&path);
    if (llvm_symbolizer_find(&path))
        doctor_report(&current, "pdb", HEALTH_OK, NULL, "read with %s", must_string(&path));
    else
        doctor_report(&current, "pdb", HEALTH_NOTE,
                      "install it (Debian: llvm), or set LLVM_SYMBOLIZER_PATH to its path",
                      "a Windows program's PDB needs llvm-symbolizer, which is not there");
#endif
    text_free(&path);
}

static void check_elevation(void) {
    Text mend = {0};
    if (installation_lacks_registration(&mend))
        doctor_report(&current, "elevation", HEALTH_NOTE, must_string(&mend), ELEVATION_PROBLEM);
    text_free(&mend);
}

static int run(const Arguments *arguments) {
    current = (Doctor){.wants_json = arguments_option(arguments, "json")};
    Settings settings;
    settings_load(&settings, NULL, 0, report_setting);
    check_elevation();
    doctor_check_vulkan(&current);
    check_direct3d();
    check_symbols();
    check_character_widths();
    return current.has_failed ? EXIT_TROUBLE : 0;
}

const Command doctor_command = {
    .name = "doctor",
    .operands = "",
    .summary = "Check the loader, the drivers and the layer",
    .options = options,
    .max_operands = 0,
    .run = run,
};
