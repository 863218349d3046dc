#include "cli/launch/launch.h"
#include "base/say.h"
#include "cli/launch/installation.h"
#include "cli/launch/windows_program.h"
#include "os/host.h"
#include "os/process.h"
#include "symbols/pe.h"

#define STARTER_NAME "gpunames-start"

#ifdef _WIN32
#define STARTER_FOLDER ""
static const bool needs_wine = false;
#else
#define STARTER_FOLDER "windows/lib/gpunames/"
static const bool needs_wine = true;
#endif

static bool find_starter(int bits, bool has_no_console, Text *path) {
    char name[64];
    snprintf(name, sizeof name, STARTER_FOLDER STARTER_NAME "%s%d.exe", has_no_console ? "w" : "",
             bits);
    return installation_find(name, path);
}

bool launch_find_starter(int bits, Text *path) {
    return find_starter(bits, false, path);
}

bool launch_find_wine(Text *path) {
    Text chosen = {0};
    bool found = os_environment("WINE", &chosen)
                     ? os_program_find(chosen.bytes, path)
                     : os_program_find("wine", path) || os_program_find("wine64", path);
    text_free(&chosen);
    return found;
}

bool launch_is_wine(const char *word) {
    const char *name = path_base_name(word);
    return needs_wine && (strcmp(name, "wine") == 0 || strcmp(name, "wine64") == 0);
}

static int bits_of(const WindowsProgram *program) {
    return program->machine == PE_MACHINE_X86 ? 32 : 64;
}

static bool is_x86(const WindowsProgram *program) {
    return program->machine == PE_MACHINE_X86 || program->machine == PE_MACHINE_X64;
}

static void add_word(Launch *launch, const char *word) {
    *LIST_PUSH(launch->words) = arena_string(&launch->arena, word);
}

static void add_last_words(Launch *launch, char *const *words) {
    for (; *words; words++)
        add_word(launch, *words);
    add_word(launch, NULL);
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
                "install mingw-w64 (Debian: gcc-mingw-w64-%s) and build gpunames again",
                program, launch->windows_bits, path_base_name(path.bytes),
                launch->windows_bits == 64 ? "x86-64" : "i686");
    }
    text_free(&path);
    return is_ready;
}

static bool runs_its_arguments(const char *word) {
    /* clang-format off */
    static const char *const names[] = {
        "env", "nice", "ionice", "nohup", "setsid", "stdbuf", "taskset", "time", "timeout",
        "xvfb-run", "gamemoderun", "gamescope", "mangohud", "optirun", "prime-run", "primusrun",
        "steam-run", "steam-launch-wrapper", "reaper", "_v2-entry-point"};
    /* clang-format on */
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcmp(path_base_name(word), names[i]) == 0)
            return true;
    return false;
}

/* A word that is no option, number or assignment may be the wrapper's command. */
bool launch_is_run(char *const *words, size_t at) {
    for (size_t i = 0; i < at; i++) {
        bool is_option = i > 0 && (strchr("-0123456789", words[i][0]) || strchr(words[i], '='));
        if (!is_option && !runs_its_arguments(words[i]))
            return false;
    }
    return true;
}

/* Proton is run as `proton VERB PROGRAM`, and umu-launcher, which runs Proton, with no verb. */
static bool is_followed_by_program(char *const *words, size_t at) {
    const char *word = words[at];
    if (launch_is_wine(word) || strcmp(path_base_name(word), "umu-run") == 0)
        return launch_is_run(words, at);
    return (at > 0 && strcmp(word, "waitforexitandrun") == 0) ||
           (at > 0 && strcmp(path_base_name(words[at - 1]), "proton") == 0 &&
            (strcmp(word, "run") == 0 || strcmp(word, "runinprefix") == 0));
}

/* The Steam Linux Runtime runs what follows it in a container. */
static bool starts_container(const char *word) {
    const char *name = path_base_name(word);
    return strcmp(name, "_v2-entry-point") == 0 || strcmp(name, "umu-run") == 0;
}

/* The container has a /usr of its own, and the host's below /run/host. It sees other folders only
 * if they are shared with it. */
static void add_starter_in_container(Launch *launch, const char *path) {
    if (strncmp(path, "/usr/", strlen("/usr/")) == 0) {
        add_word(launch, arena_printf(&launch->arena, "/run/host%s", path));
        return;
    }
    size_t folder_length = (size_t)(path_base_name(path) - path) - 1;
    installation_put_first("PRESSURE_VESSEL_FILESYSTEMS_RO",
                           arena_copy(&launch->arena, path, folder_length));
    add_word(launch, path);
}

/* Proton opens a console window for a console program, so the starter is of the program's kind. A
 * launcher may be able to run what the starter cannot, so here nothing is refused. */
static bool add_starter_for_launcher(Launch *launch, const char *word, bool follows_wine) {
    WindowsProgram program =
        follows_wine ? windows_program_for_wine(word) : windows_program_read(word);
    Text path = {0};
    bool is_wanted =
        is_x86(&program) && strncmp(path_base_name(word), STARTER_NAME, strlen(STARTER_NAME)) != 0;
    if (is_wanted && !find_starter(bits_of(&program), program.has_no_console, &path))
        say("warning: this gpunames has no %s, so the Direct3D of %s is not recorded",
            path_base_name(must_string(&path)), word);
    else if (is_wanted && launch->has_container)
        add_starter_in_container(launch, must_string(&path));
    else if (is_wanted)
        add_word(launch, must_string(&path));
    text_free(&path);
    text_free(&program.path);
    return program.machine != 0;
}

void launch_plan_for_launcher(Launch *launch, char *const *words) {
    *launch = (Launch){.program = words[0]};
    size_t at = 0;
    for (; !launch->is_for_windows && words[at + 1]; at++) {
        add_word(launch, words[at]);
        launch->has_container |= starts_container(words[at]);
        launch->is_for_windows =
            is_followed_by_program(words, at) &&
            add_starter_for_launcher(launch, words[at + 1], launch_is_wine(words[at]));
        if (launch->is_for_windows)
            launch->program = words[at + 1];
    }
    add_last_words(launch, words + at);
}

void launch_share_folder(const Launch *launch, const char *folder) {
    if (launch->has_container)
        installation_put_first("PRESSURE_VESSEL_FILESYSTEMS_RW", folder);
}

bool launch_plan(Launch *launch, char *const *words) {
    bool names_wine = words[1] && launch_is_wine(words[0]);
    const char *name = words[names_wine];
    WindowsProgram program =
        names_wine ? windows_program_for_wine(name) : windows_program_read(name);
    *launch = (Launch){.program = name};
    bool can_run = false;
    if (!program.machine && needs_wine) {
        launch_plan_for_launcher(launch, words);
        can_run = true;
    } else if (program.machine && !is_x86(&program)) {
        say("cannot run %s: its architecture (PE machine 0x%x) is neither 32-bit nor 64-bit x86",
            name, program.machine);
    } else if (program.machine == PE_MACHINE_X86 && windows_lacks_32_bit_libraries()) {
        /* Wine itself would only say "Internal error". */
        say("cannot run %s: it is a 32-bit Windows program, and this system runs only 64-bit "
            "ones; under Wine, install its 32-bit part (Debian: wine32:i386) and run wineboot -u",
            name);
    } else {
        launch->windows_bits = bits_of(&program);
        launch->is_for_windows = true;
        can_run = add_starter(launch, name, names_wine ? words[0] : NULL);
        add_word(launch, program.path.length ? program.path.bytes : name);
        add_last_words(launch, words + 1 + names_wine);
    }
    text_free(&program.path);
    return can_run;
}

void launch_free(Launch *launch) {
    free(launch->words.items);
    arena_free(&launch->arena);
}
