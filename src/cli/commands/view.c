#include "base/activity.h"
#include "base/say.h"
#include "cli/page/page.h"
#include "cli/page/server.h"
#include "cli/query.h"
#include "cli/suppression_option.h"
#include "cli/wrappers_option.h"
#include "os/host.h"

static const Option *options(void) {
    static const Option list[] = {
        {.name = "port",
         .value_name = "N",
         .help = "listen on this port of 127.0.0.1 (default: any free one)"},
        {.name = "no-browser", .help = "only print the URL"},
        OPTION_SUPPRESSIONS,
        OPTION_WRAPPERS,
        {0},
    };
    return list;
}

static void announce(const char *address, const void *arguments) {
    printf("%s\n", address);
    fflush(stdout);
    if (!arguments_option(arguments, "no-browser") && !os_browser_open(address))
        say("cannot start a browser; open that in one");
}

#ifdef GPUNAMES_HAVE_SERVER

static void announce_server(const char *url, const void *arguments) {
    announce(url, arguments);
    say("serving until Ctrl-C");
}

/* The browser starts while the capture is read, so only a header is looked at before that. */
static bool can_be_read(const char *path) {
    Arena arena = {0};
    StringList files = {0};
    CaptureHeader header;
    bool is_running;
    recording_list_files(path, &arena, &files);
    bool is_readable = recording_peek(files.count ? files.items[0] : path, &header, &is_running);
    free(files.items);
    arena_free(&arena);
    if (is_readable)
        return true;
    /* Another of its files may do. Otherwise this says what is wrong. */
    Recording recording;
    if (!query_open(&recording, path, LOAD_PINNED_ONLY))
        return false;
    recording_free(&recording);
    return true;
}

static int serve(uint16_t port, Suppressions *suppressions, const Arguments *arguments) {
    Text path = {0};
    if (!query_choose(arguments->operands.items[0], &path))
        return EXIT_TROUBLE;
    bool is_open = can_be_read(must_string(&path));
    Answers answers = {.path = must_string(&path), .suppressions = suppressions};
    activity_listen(NULL);
    bool has_served = is_open && server_run(&answers, port, announce_server, arguments);
    answers_free(&answers);
    text_free(&path);
    return has_served ? 0 : EXIT_TROUBLE;
}

#endif

static int open_report(Suppressions *suppressions, const Arguments *arguments) {
    Recording recording;
    if (!query_open(&recording, arguments->operands.items[0], PAGE_PARTS))
        return EXIT_TROUBLE;
    Text path = {0};
    os_path_absolute(recording.path, &path);
    text_append_string(&path,
                       os_path_kind(recording.path) == OS_PATH_FOLDER ? "/report.html" : ".html");
    bool is_written = page_write(&recording, suppressions, must_string(&path));
    if (is_written) {
        say("without libmicrohttpd, the page will not follow a running program");
        announce(path.bytes, arguments);
    }
    text_free(&path);
    int status = query_close(&recording);
    return is_written ? status : EXIT_TROUBLE;
}

static int show(uint16_t port, Suppressions *suppressions, const Arguments *arguments) {
#ifdef GPUNAMES_HAVE_SERVER
    if (server_is_available())
        return serve(port, suppressions, arguments);
#else
    (void)port;
#endif
    return open_report(suppressions, arguments);
}

static int run(const Arguments *arguments) {
    const char *text = arguments_option(arguments, "port");
    unsigned long port = text ? strtoul(text, NULL, 10) : 0;
    if (text && (!*text || text[strspn(text, "0123456789")] || port > UINT16_MAX)) {
        say("--port cannot be \"%s\"; allowed: 0 to 65535", text);
        return EXIT_USAGE;
    }
    Suppressions suppressions;
    if (!suppressions_load_option(&suppressions, arguments))
        return EXIT_USAGE;
    int status = show((uint16_t)port, &suppressions, arguments);
    suppressions_free(&suppressions);
    return status;
}

const Command view_command = {
    .name = "view",
    .operands = "[CAPTURE]",
    .summary = "Show a capture in the browser, live while its program runs",
    .options = options,
    .max_operands = 1,
    .run = run,
};
