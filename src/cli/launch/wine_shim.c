#include "cli/launch/wine_shim.h"

#ifdef _WIN32

void wine_shim_enable(void) {
}

void wine_shim_run_if_called(char **words) {
    (void)words;
}

#else

#include "base/say.h"
#include "cli/launch/installation.h"
#include "cli/launch/launch.h"
#include "os/host.h"
#include "os/posix/tool.h"
#include "os/process.h"

enum {
    EXIT_NOT_FOUND = 127
};

/* Each name has a folder of its own, so that a script finds only the Wines that exist. */
static void enable_as(const char *name) {
    Text real = {0};
    Text link = {0};
    Text path = {0};
    text_printf(&link, "shims/%s/%s", name, name);
    if (getenv("PATH") && os_program_find(name, &real) &&
        installation_find(must_string(&link), &path)) {
        path.length -= strlen(name) + 1;
        text_printf(&path, ":%s", getenv("PATH"));
        os_environment_set("PATH", must_string(&path));
    }
    text_free(&path);
    text_free(&link);
    text_free(&real);
}

void wine_shim_enable(void) {
    enable_as("wine64");
    enable_as("wine");
}

/* Under a `run` within a `run`, another installation's link may be on PATH too. */
static bool find_real(const char *name, Text *path) {
    Text candidate = {0};
    Text target = {0};
    bool is_found = false;
    for (const char *rest = getenv("PATH");
         !is_found && rest && os_list_take(&rest, ":", &candidate);) {
        text_printf(&candidate, "%s/%s", candidate.length ? "" : ".", name);
        text_clear(&target);
        is_found = os_path_kind(must_string(&candidate)) == OS_PATH_FILE &&
                   os_path_absolute(candidate.bytes, &target) &&
                   strcmp(path_base_name(must_string(&target)), "gpunames") != 0;
    }
    if (is_found)
        text_append_string(path, candidate.bytes);
    text_free(&target);
    text_free(&candidate);
    return is_found;
}

void wine_shim_run_if_called(char **words) {
    if (!words[0] || !launch_is_wine(words[0]))
        return;
    static Text real;
    static Launch launch;
    if (!find_real(path_base_name(words[0]), &real)) {
        say("cannot run %s: it is no longer on PATH", path_base_name(words[0]));
        exit(EXIT_NOT_FOUND);
    }
    words[0] = real.bytes;
    launch_plan_for_launcher(&launch, words);
    tool_become(launch.words.items);
    say("cannot run %s: %s", real.bytes, os_error_text());
    exit(EXIT_NOT_FOUND);
}

#endif
