#include "os/child.h"
#include "os/posix/group_signals.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static sigset_t awaited;
static sigset_t mask_before;

static void take_over_signals(void) {
    static const int passed_on[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM};
    sigemptyset(&awaited);
    for (size_t i = 0; i < sizeof passed_on / sizeof *passed_on; i++)
        sigaddset(&awaited, passed_on[i]);
    sigaddset(&awaited, SIGCHLD);
    sigprocmask(SIG_BLOCK, &awaited, &mask_before);
}

OsStart os_child_start(OsChild *child, char *const *arguments) {
    int channel[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, channel) != 0)
        return OS_START_FAILED;
    take_over_signals();
    /* If SIGCHLD were ignored, the kernel would throw the child's status away. */
    void (*on_child_before)(int) = signal(SIGCHLD, SIG_DFL);
    /* Orphans become children of this process, which so learns when a launcher script has left
     * some. */
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    pid_t pid = fork();
    int error = errno;
    if (pid == 0) {
        /* The program must not start before the watcher of group signals is ready. */
        close(channel[0]);
        if (read(channel[1], &error, 1) != 1)
            _exit(126);
        signal(SIGCHLD, on_child_before);
        sigprocmask(SIG_SETMASK, &mask_before, NULL);
        execvp(arguments[0], arguments);
        error = errno;
        _exit(write(channel[1], &error, sizeof error) > 0 ? 127 : 126);
    }
    close(channel[1]);
    group_signals_start();
    send(channel[0], "", 1, MSG_NOSIGNAL);
    bool failed = pid < 0 || read(channel[0], &error, sizeof error) == sizeof error;
    close(channel[0]);
    *child = (OsChild){.pid = (uint32_t)pid};
    if (!failed)
        return OS_STARTED;
    if (pid > 0)
        waitpid(pid, NULL, 0);
    os_child_finish(child);
    errno = error;
    return error == ENOENT ? OS_START_NOT_FOUND : OS_START_FAILED;
}

static void reap(OsChild *child) {
    int status;
    pid_t ended;
    while ((ended = waitpid(-1, &status, WNOHANG)) > 0) {
        group_signals_note_reaped(ended);
        if (ended != (pid_t)child->pid || child->has_ended)
            continue;
        child->has_ended = true;
        child->signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
        child->status = (uint32_t)(child->signal ? 128 + child->signal : WEXITSTATUS(status));
        /* The watcher of group signals would count as a process that the program has left
         * behind. */
        group_signals_stop();
    }
    child->has_descendants = ended == 0;
}

void os_child_wait(OsChild *child, uint32_t milliseconds) {
    struct timespec limit = {milliseconds / 1000, (long)(milliseconds % 1000) * 1000000};
    siginfo_t info;
    int received = sigtimedwait(&awaited, &info, &limit);
    if (received > 0 && received != SIGCHLD) {
        child->was_interrupted |= received != SIGUSR1 && received != SIGUSR2;
        bool has_arrived = group_signals_include(&info) && getpgid((pid_t)child->pid) == getpgrp();
        if (!has_arrived && !child->has_ended)
            kill((pid_t)child->pid, received);
    }
    reap(child);
}

void os_child_finish(OsChild *child) {
    (void)child;
    group_signals_stop();
    while (sigtimedwait(&awaited, NULL, &(struct timespec){0}) > 0)
        continue;
    sigprocmask(SIG_SETMASK, &mask_before, NULL);
}

const char *os_signal_text(int signal) {
    return strsignal(signal);
}
