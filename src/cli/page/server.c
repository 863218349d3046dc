#include "cli/page/server.h"
#include "base/late_library.h"
#include "base/say.h"
#include "cli/page/page.h"
#include "cli/query.h"
#include "model/symbols/symbol_sources.h"

#include <arpa/inet.h>
#include <errno.h>
#include <microhttpd.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

enum {
    TOKEN_BYTES = 16,
    PREFIX_LENGTH = 2 * TOKEN_BYTES + 2,
    IDLE_SECONDS = 60
};

/* clang-format off */
#define FUNCTIONS(X) \
    X(MHD_add_response_header) X(MHD_create_response_from_buffer) X(MHD_destroy_response) \
    X(MHD_get_daemon_info) X(MHD_lookup_connection_value) X(MHD_queue_response) \
    X(MHD_start_daemon) X(MHD_stop_daemon)
/* clang-format on */
LATE_LIBRARY(library, "libmicrohttpd.so.12", FUNCTIONS)

bool server_is_available(void) {
    return library_open();
}

typedef struct Server {
    pthread_mutex_t lock; /* It guards the answers, since the analysis is not thread-safe. */
    Answers *answers;
    char prefix[PREFIX_LENGTH + 1]; /* "/TOKEN/" */
} Server;

/* The response takes the body's bytes. */
static enum MHD_Result respond(struct MHD_Connection *connection, unsigned status, const char *type,
                               Text *body) {
    must_string(body);
    struct MHD_Response *response =
        library.MHD_create_response_from_buffer(body->length, body->bytes, MHD_RESPMEM_MUST_FREE);
    if (!response)
        return MHD_NO;
    *body = (Text){0};
    const char *const headers[][2] = {{"Content-Type", type},
                                      {"Cache-Control", "no-store"},
                                      {"Referrer-Policy", "no-referrer"},
                                      {"X-Content-Type-Options", "nosniff"},
                                      {"X-Frame-Options", "DENY"},
                                      {"Allow", "GET, HEAD"}};
    for (size_t i = 0; i < sizeof headers / sizeof *headers; i++)
        library.MHD_add_response_header(response, headers[i][0], headers[i][1]);
    enum MHD_Result result = library.MHD_queue_response(connection, status, response);
    library.MHD_destroy_response(response);
    return result;
}

/* Checking the Host header keeps out a web page whose own name has been pointed at this machine.
 * Any port is allowed, since it may be that of a tunnel. */
static bool is_our_host(const char *host) {
    static const char *const names[] = {"127.0.0.1", "localhost"};
    for (size_t i = 0; host && i < sizeof names / sizeof *names; i++) {
        if (strncmp(host, names[i], strlen(names[i])) != 0)
            continue;
        const char *port = host + strlen(names[i]);
        return !*port || (*port == ':' && !port[1 + strspn(port + 1, "0123456789")]);
    }
    return false;
}

/* The comparison takes as long for a near miss as for any other, so timing does not reveal the
 * token. */
static bool has_token(const Server *server, const char *url) {
    if (strlen(url) < PREFIX_LENGTH)
        return false;
    unsigned difference = 0;
    for (size_t i = 0; i < PREFIX_LENGTH; i++)
        difference |= (unsigned char)(url[i] ^ server->prefix[i]);
    return difference == 0;
}

static const char *find_argument(void *connection, const char *name) {
    return library.MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, name);
}

/* NOLINTBEGIN(readability-non-const-parameter): the library's signature */
static enum MHD_Result answer(void *context, struct MHD_Connection *connection, const char *url,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **state) {
    /* NOLINTEND(readability-non-const-parameter) */
    (void)version, (void)upload, (void)upload_size, (void)state;
    Server *server = context;
    const char *type = "text/plain; charset=utf-8";
    unsigned status = MHD_HTTP_OK;
    Text body = {0};
    if (!is_our_host(library.MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Host")) ||
        !has_token(server, url)) {
        status = MHD_HTTP_FORBIDDEN;
        text_append_string(&body, "Use the URL that gpunames view printed.\n");
    } else if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0) {
        status = MHD_HTTP_METHOD_NOT_ALLOWED;
    } else if (!url[PREFIX_LENGTH]) {
        type = "text/html; charset=utf-8";
        text_append(&body, page_before_data.data, page_before_data.size);
        text_append_string(&body, "null");
        text_append(&body, page_after_data.data, page_after_data.size);
    } else {
        static const unsigned statuses[] = {[ANSWER_GIVEN] = MHD_HTTP_OK,
                                            [ANSWER_UNKNOWN] = MHD_HTTP_NOT_FOUND,
                                            [ANSWER_UNREADABLE] = MHD_HTTP_SERVICE_UNAVAILABLE};
        pthread_mutex_lock(&server->lock);
        status = statuses[answers_give(server->answers, url + PREFIX_LENGTH, find_argument,
                                       connection, &body)];
        pthread_mutex_unlock(&server->lock);
        type = status == MHD_HTTP_OK ? "application/json" : type;
    }
    enum MHD_Result result = respond(connection, status, type, &body);
    text_free(&body);
    return result;
}

static bool make_prefix(Server *server) {
    unsigned char token[TOKEN_BYTES];
    if (getentropy(token, sizeof token) != 0)
        return false;
    for (size_t i = 0; i < sizeof token; i++)
        snprintf(server->prefix + 1 + 2 * i, 3, "%02x", token[i]);
    server->prefix[0] = server->prefix[PREFIX_LENGTH - 1] = '/';
    return true;
}

bool server_run(Answers *answers, uint16_t port,
                void (*announce)(const char *url, const void *context), const void *context) {
    Server server = {.lock = PTHREAD_MUTEX_INITIALIZER, .answers = answers};
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    sigprocmask(SIG_BLOCK, &stops, NULL);
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons(port),
                                  .sin_addr = {.s_addr = htonl(INADDR_LOOPBACK)}};
    /* A running program's debug files are then read once, and not with each new reading. */
    symbol_sources_hold();
    struct MHD_Daemon *daemon =
        make_prefix(&server) ? library.MHD_start_daemon(MHD_USE_AUTO_INTERNAL_THREAD, port, NULL,
                                                        NULL, answer, &server, MHD_OPTION_SOCK_ADDR,
                                                        &address, MHD_OPTION_CONNECTION_TIMEOUT,
                                                        (unsigned)IDLE_SECONDS, MHD_OPTION_END)
                             : NULL;
    if (!daemon) {
        say("cannot listen on 127.0.0.1:%u: %s", port, strerror(errno));
        symbol_sources_release();
        return false;
    }
    char url[96];
    snprintf(url, sizeof url, "http://127.0.0.1:%u%s",
             library.MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_BIND_PORT)->port, server.prefix);
    /* The browser starts and loads the page while the capture is read. Its questions wait. */
    pthread_mutex_lock(&server.lock);
    announce(url, context);
    answers_open(answers);
    query_say_notes(&answers->recording);
    answers_prepare(answers);
    pthread_mutex_unlock(&server.lock);
    int stop;
    sigwait(&stops, &stop);
    library.MHD_stop_daemon(daemon);
    symbol_sources_release();
    return true;
}
