#include "os/posix/tool.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static bool is_among(const char *variable, const char *const *names) {
    for (; *names; names++)
        if (strncmp(variable, *names, strlen(*names)) == 0 && variable[strlen(*names)] == '=')
            return true;
    return false;
}

static char **environment_without(const char *const *hidden) {
    size_t count = 0;
    while (environ[count])
        count++;
    char **kept = calloc(count + 1, sizeof *kept);
    for (size_t from = 0, to = 0; kept && from < count; from++)
        if (!is_among(environ[from], hidden))
            kept[to++] = environ[from];
    return kept;
}

/* The channel is a socket and not a pipe, so that writing to a dead tool raises no SIGPIPE. */
bool tool_start(Tool *tool, char *const *words, const char *const *hidden) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return false;
    char **variables = environment_without(hidden);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t pid;
    bool has_started =
        variables && posix_spawn(&pid, words[0], &actions, NULL, words, variables) == 0;
    posix_spawn_file_actions_destroy(&actions);
    free(variables);
    close(ends[1]);
    if (has_started)
        *tool = (Tool){.pid = pid, .channel = ends[0]};
    else
        close(ends[0]);
    return has_started;
}

void tool_stop(Tool *tool) {
    if (!tool->pid)
        return;
    close(tool->channel);
    /* If SIGCHLD is ignored, a tool that has ended is gone, and its id may be another's. */
    if (waitpid(tool->pid, NULL, WNOHANG) == 0) {
        kill(tool->pid, SIGKILL);
        waitpid(tool->pid, NULL, 0);
    }
    tool->pid = 0;
}

bool tool_send(Tool *tool, const Text *request) {
    if (tool->pid && send(tool->channel, text_string(request), request->length, MSG_NOSIGNAL) !=
                         (ssize_t)request->length)
        tool_stop(tool);
    return tool->pid != 0;
}

static void receive(Tool *tool, int milliseconds) {
    struct pollfd channel = {.fd = tool->channel, .events = POLLIN};
    int ready;
    do
        ready = poll(&channel, 1, milliseconds);
    while (ready < 0 && errno == EINTR);
    ssize_t size = ready > 0 ? read(tool->channel, tool->buffer, sizeof tool->buffer) : 0;
    tool->start = 0;
    tool->end = size > 0 ? (size_t)size : 0;
    if (size <= 0)
        tool_stop(tool);
}

bool tool_read_line(Tool *tool, int milliseconds, Text *line) {
    text_clear(line);
    while (tool->pid) {
        const char *rest = tool->buffer + tool->start;
        const char *newline = memchr(rest, '\n', tool->end - tool->start);
        text_append(line, rest, newline ? (size_t)(newline - rest) : tool->end - tool->start);
        if (newline) {
            tool->start = (size_t)(newline + 1 - tool->buffer);
            return true;
        }
        receive(tool, milliseconds);
    }
    return false;
}

int tool_file_make(const Text *content, Text *path) {
    char self[32] = {0};
    int descriptor = memfd_create("gpunames", MFD_CLOEXEC);
    if (descriptor < 0)
        return -1;
    /* In a namespace of its own, a process has another id than /proc knows it by. */
    if (readlink("/proc/self", self, sizeof self - 1) <= 0 ||
        write(descriptor, text_string(content), content->length) != (ssize_t)content->length) {
        close(descriptor);
        return -1;
    }
    text_printf(path, "/proc/%s/fd/%d", self, descriptor);
    return descriptor;
}

void tool_file_close(int descriptor) {
    close(descriptor);
}

void tool_become(char *const *words) {
    execvp(words[0], words);
}
