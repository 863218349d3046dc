#include "cli/launch/wine_shim.h"

#ifdef _WIN32

void wine_shim_enable(const Launch *launch) {
    (void)launch;
}

void wine_shim_run_if_called(char **words) {
    (void)words;
}

#else

#include "base/say.h"
#include "cli/launch/installation.h"
#include "cli/launch/wine_scripts.h"
#include "os/host.h"
#include "os/posix/tool.h"
#include "os/process.h"
#include "track/settings.h"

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

static bool is_wanted(const Launch *launch) {
    if (launch->is_for_windows || getenv("GPUNAMES_NO_WINE_LINK"))
        return false;
    if (getenv("GPUNAMES_WINE_LINK"))
        return true;
    WineUse use = wine_use_of_command(launch->words.items);
    bool would_mislead = use.asker.length > 0;
    if (use.is_called && would_mislead)
        say("warning: %s may ask where Wine is, so PATH stays as it is, and Direct3D is not "
            "recorded; put `gpunames run` inside the script, or set GPUNAMES_WINE_LINK=1",
            must_string(&use.asker));
    text_free(&use.asker);
    return use.is_called && !would_mislead;
}

void wine_shim_enable(const Launch *launch) {
    if (!is_wanted(launch))
        return;
    enable_as("wine64");
    enable_as("wine");
}

/* The real Wine may be a wrapper that would find our links again. Under a `run` within a `run`,
 * another installation's may be there too. */
static void take_links_off_path(void) {
    Text folder = {0};
    Text kept = {0};
    const char *path = getenv("PATH");
    const char *rest = path ? path : "/usr/local/bin:/usr/bin:/bin";
    while (os_list_take(&rest, ":", &folder)) {
        const char *tail = strstr(must_string(&folder), "gpunames/shims/");
        if (!tail || !launch_is_wine(tail))
            text_printf(&kept, ":%s", must_string(&folder));
    }
    os_environment_set("PATH", kept.length ? must_string(&kept) + 1 : "");
    text_free(&kept);
    text_free(&folder);
}

static bool find_real(const char *name, Text *path) {
    Text target = {0};
    take_links_off_path();
    bool is_found = os_program_find(name, path) && os_path_absolute(must_string(path), &target) &&
                    strcmp(path_base_name(must_string(&target)), "gpunames") != 0;
    text_free(&target);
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
    /* A build tool may have kept the link's path from an earlier run. */
    bool is_under_run = getenv(LAUNCHER_VARIABLE) != NULL;
    if (is_under_run)
        launch_plan_for_launcher(&launch, words);
    tool_become(is_under_run ? launch.words.items : words);
    say("cannot run %s: %s", real.bytes, os_error_text());
    exit(EXIT_NOT_FOUND);
}

#endif
