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
#include "track/settings.h"

#include <unistd.h>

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
    if (getenv("GPUNAMES_NO_WINE_LINK"))
        return;
    enable_as("wine64");
    enable_as("wine");
}

/* Takes our links off PATH, since the real one may be a wrapper that would find them again. Under a
 * `run` within a `run`, another installation's link may be there too. */
static bool find_real(const char *name, Text *path) {
    Text folder = {0};
    Text candidate = {0};
    Text target = {0};
    Text kept = {0};
    const char *given = getenv("PATH");
    const char *rest = given ? given : "/usr/local/bin:/usr/bin:/bin";
    while (os_list_take(&rest, ":", &folder)) {
        text_clear(&candidate);
        text_clear(&target);
        text_printf(&candidate, "%s/%s", folder.length ? must_string(&folder) : ".", name);
        bool is_file = os_path_kind(must_string(&candidate)) == OS_PATH_FILE &&
                       os_path_absolute(candidate.bytes, &target);
        if (is_file && strcmp(path_base_name(must_string(&target)), "gpunames") == 0)
            continue;
        text_printf(&kept, ":%s", must_string(&folder));
        if (is_file && !path->length && access(candidate.bytes, X_OK) == 0)
            text_append_string(path, candidate.bytes);
    }
    if (given && kept.length)
        os_environment_set("PATH", must_string(&kept) + 1);
    text_free(&kept);
    text_free(&target);
    text_free(&candidate);
    text_free(&folder);
    return path->length > 0;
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
    /* A build tool may have kept the link's path from an earlier run. */
    bool is_under_run = getenv(LAUNCHER_VARIABLE) != NULL;
    if (is_under_run)
        launch_plan_for_launcher(&launch, words);
    tool_become(is_under_run ? launch.words.items : words);
    say("cannot run %s: %s", real.bytes, os_error_text());
    exit(EXIT_NOT_FOUND);
}

#endif
