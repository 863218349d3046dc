#include "base/say.h"
#include "cli/launch/capture_folder.h"
#include "cli/launch/installation.h"
#include "cli/launch/launch.h"
#include "cli/launch/loader_settings.h"
#include "cli/launch/wine_shim.h"
#include "cli/output/summary.h"
#include "cli/output/terminal.h"
#include "cli/query.h"
#include "cli/symbols_option.h"
#include "cli/wrappers_option.h"
#include "os/clock.h"
#include "os/host.h"
#include "track/settings.h"

enum {
    POLL_MS = 100,
    POLLS_BEFORE_SAYING = 5,
    /* How long processes that the program left behind are given to start recording. */
    STRAGGLER_MS = 2000,
};

/* The first SETTING_COUNT options are the layer's settings, in the order of their table. */
static const Option *options(void) {
    static char names[SETTING_COUNT][32];
    static Option list[] = {
        [SETTING_COUNT] = OPTIONS_OF_CHECKS,
        OPTION_DEBUGINFOD,
        OPTION_WRAPPERS,
        {0},
    };
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        const SettingInfo *setting = &setting_table[i];
        for (size_t at = 0; setting->key[at]; at++)
            names[i][at] = (char)(setting->key[at] == '_' ? '-' : setting->key[at]);
        list[i] = (Option){.name = names[i],
                           .letter = i == SETTING_INDEX_output ? 'o' : 0,
                           .value_name = setting->type->value_name,
                           .help = setting->description};
    }
    return list;
}

static void export_setting(const SettingInfo *setting, const char *value) {
    Text variable = {0};
    setting_variable(setting, "GPUNAMES_", &variable);
    os_environment_set(must_string(&variable), value);
    text_free(&variable);
}

/* Options reach the layer through the environment, where nothing outranks them. */
static bool export_options(const Arguments *arguments, Settings *settings) {
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        const Option *option = &options()[i];
        const char *value = arguments_option(arguments, option->name);
        if (!value)
            continue;
        value = option->value_name ? value : "true";
        if (!*value || !setting_parse(&setting_table[i], value, settings)) {
            say("--%s cannot be \"%s\"; allowed: %s", option->name, value,
                setting_table[i].type->allowed);
            return false;
        }
        export_setting(&setting_table[i], value);
    }
    if (settings->passes && !settings->gpu_time && !settings->breadcrumbs) {
        say("--passes needs --gpu-time or --breadcrumbs, whose regions it adds to");
        return false;
    }
    return true;
}

static void leave_to_the_layer(const char *problem) {
    (void)problem;
}

/* A launcher script may end long before the program that it started. */
static void wait_for_descendants(OsChild *child, CaptureFolder *folder, uint64_t grace_ms) {
    unsigned polls = 0;
    uint64_t quiet_since = os_monotonic_ns();
    while (child->has_descendants && !child->was_interrupted) {
        size_t running;
        capture_folder_count(folder, &running);
        if (running)
            quiet_since = os_monotonic_ns();
        else if (os_monotonic_ns() - quiet_since > grace_ms * 1000000)
            break;
        /* The notice is put off, because Wine closes a file only a moment after its process has
         * ended. */
        if (running && ++polls == POLLS_BEFORE_SAYING)
            say("waiting for processes that the program started (Ctrl-C stops waiting)");
        os_child_wait(child, POLL_MS);
        capture_folder_poll(folder);
    }
}

static void explain_loader_settings(const char *program) {
    Text problem = {0};
    Text mend = {0};
    if (loader_settings_check(program, &problem, &mend) != EXCLUDES_NONE) {
        terminal_line(stderr, STYLE_WARNING, "with a current loader, %s", must_string(&problem));
        terminal_line(stderr, STYLE_PLAIN, "to mend: %s", must_string(&mend));
    }
    text_free(&problem);
    text_free(&mend);
}

static void explain_elevation(void) {
    Text mend = {0};
    if (installation_lacks_registration(&mend)) {
        terminal_line(stderr, STYLE_WARNING, "%s", ELEVATION_PROBLEM);
        terminal_line(stderr, STYLE_PLAIN, "to mend: %s", must_string(&mend));
    }
    text_free(&mend);
}

/* Returns whether any process has left a mark that it could not record. */
static bool explain_unrecorded(const CaptureFolder *folder) {
    Recording recording = {0};
    recording_note_unrecorded(&recording, must_string(&folder->absolute));
    bool has_marks = recording.notes.count > 0;
    if (has_marks)
        terminal_line(stderr, STYLE_WARNING, "nothing was recorded: %s", recording.notes.items[0]);
    recording_free(&recording);
    return has_marks;
}

static void explain_empty_capture(const CaptureFolder *folder, const Launch *launch) {
    Text disabled = {0};
    terminal_line(stderr, STYLE_WARNING, "nothing was recorded. It may be that:");
    if (os_path_kind(must_string(&folder->absolute)) != OS_PATH_FOLDER)
        fputs("    - the capture folder could not be made; choose another with -o\n", stderr);
    if (os_environment("GPUNAMES_DISABLE", &disabled))
        fputs("    - GPUNAMES_DISABLE, which is set, keeps the layer out\n", stderr);
    if (launch->windows_bits == 32)
        fputs("    - the program is 32-bit, and this system or its Wine runs only 64-bit ones\n",
              stderr);
    if (launch->windows_bits)
        fputs("    - the program never created a Direct3D 10, 11 or 12 device\n", stderr);
    fputs("    - the program never created a Vulkan instance, or has no Vulkan driver\n"
          "    - it handed the work to a process that was running already\n"
          "    - it clears its environment, or runs in a sandbox or with raised privileges\n"
          "    - it is built for another architecture than gpunames\n",
          stderr);
    explain_loader_settings(launch->words.items[0]);
    explain_elevation();
    terminal_line(stderr, STYLE_PLAIN, "next: gpunames doctor");
    text_free(&disabled);
}

static int follow(const Arguments *arguments, const Launch *launch, CaptureFolder *folder,
                  Checks *checks) {
    char *const *program = arguments->operands.items;
    OsChild child;
    OsStart start = os_child_start(&child, launch->words.items);
    if (start != OS_STARTED) {
        bool is_beside_us = start == OS_START_NOT_FOUND &&
                            program[0] == path_base_name(program[0]) &&
                            os_path_kind(program[0]) == OS_PATH_FILE;
        say("cannot run %s: %s", program[0],
            is_beside_us ? "it is not on PATH; put ./ before it" : os_error_text());
        return start == OS_START_NOT_FOUND ? EXIT_NOT_FOUND : EXIT_CANNOT_START;
    }
    while (!child.has_ended) {
        os_child_wait(&child, POLL_MS);
        if (child.has_ended)
            capture_folder_note_end(folder, &child);
        capture_folder_poll(folder);
    }
    /* The starter has already waited for a Windows program's descendants. Wine's own processes stay
     * for seconds, and are not waited for. */
    child.has_descendants |= launch->windows_bits != 0;
    wait_for_descendants(&child, folder, launch->windows_bits ? 0 : STRAGGLER_MS);
    os_child_finish(&child);
    capture_folder_poll(folder);

    if (child.signal)
        terminal_line(stderr, STYLE_WARNING, "%s was ended by signal %d (%s)", program[0],
                      child.signal, os_signal_text(child.signal));
    size_t running;
    bool has_recorded = capture_folder_count(folder, &running) > 0;
    if (has_recorded)
        symbols_store_quietly(folder->path.bytes, arguments);
    else if (!explain_unrecorded(folder))
        explain_empty_capture(folder, launch);
    Recording recording;
    if (!has_recorded || !query_open(&recording, folder->path.bytes, LOAD_OBJECTS))
        recording = (Recording){0};
    if (folder->has_unmarked_gap)
        recording.faults |= CAPTURE_FAULT_STOPPED;
    bool trips = summary_print(&recording, checks, false);
    recording_free(&recording);
    return child.status == 0 && trips ? EXIT_GATE : (int)child.status;
}

static int run(const Arguments *arguments) {
    char *const *program = arguments->operands.items;
    if (!program[0]) {
        say("run needs a program: gpunames run [options] -- PROGRAM [ARG...]");
        return EXIT_USAGE;
    }
    Settings settings;
    settings_load(&settings, NULL, 0, leave_to_the_layer);
    if (!export_options(arguments, &settings) || !symbols_check_option(arguments))
        return EXIT_USAGE;
    Checks checks;
    int checks_status = checks_load_option(&checks, arguments);
    if (checks_status) {
        checks_free(&checks);
        return checks_status;
    }

    Text problem = {0};
    int status = EXIT_TROUBLE;
    Launch launch;
    if (!launch_plan(&launch, program)) {
        status = EXIT_CANNOT_START;
    } else if (installation_enable_layer(launch.program, &problem)) {
        if (settings.validate)
            installation_enable_validation();
        os_environment_set(LAUNCHER_VARIABLE, "1");
        CaptureFolder folder;
        capture_folder_prepare(&folder, settings.output, launch.program);
        launch_share_folder(&launch, must_string(&folder.absolute));
        wine_shim_enable(&launch);
        export_setting(&setting_table[SETTING_INDEX_output], must_string(&folder.absolute));
        status = follow(arguments, &launch, &folder, &checks);
        capture_folder_close(&folder);
    } else {
        say("%s", must_string(&problem));
    }
    launch_free(&launch);
    text_free(&problem);
    checks_free(&checks);
    return status;
}

const Command run_command = {
    .name = "run",
    .operands = "-- PROGRAM [ARG...]",
    .summary = "Run a program, record it, and sum up",
    .options = options,
    .max_operands = OPERANDS_ARE_A_PROGRAM,
    .run = run,
};
