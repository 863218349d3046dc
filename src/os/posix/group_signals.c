#include "os/posix/group_signals.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define WATCHER_NAME "signal-watcher"

/* A signal for the group may reach the watcher a little late: `timeout` signals its child and then
 * the group, and systemd signals one process after another. */
enum {
    SENDER_DELAY_NS = 50 * 1000 * 1000
};

typedef struct Question {
    int signal;
    pid_t sender;
    long wait_ns;
} Question;

static pid_t watcher;
static int channel = -1;

static bool take_signal(int number, long wait_ns, siginfo_t *info) {
    sigset_t one;
    sigemptyset(&one);
    sigaddset(&one, number);
    int taken;
    do
        taken = sigtimedwait(&one, info, &(struct timespec){.tv_nsec = wait_ns});
    while (taken < 0 && errno == EINTR);
    return taken > 0;
}

/* If `pkill gpunames` or `pidof gpunames` found this process too, a signal that the program never
 * got would look like one to the group. */
static void take_own_name(void) {
    char part[4096];
    size_t length = 0;
    int command_line = open("/proc/self/cmdline", O_RDONLY);
    for (ssize_t size; (size = read(command_line, part, sizeof part)) > 0;)
        length += (size_t)size;
    close(command_line);
    memset(program_invocation_name, 0, length);
    snprintf(program_invocation_name, length, WATCHER_NAME);
    prctl(PR_SET_NAME, WATCHER_NAME);
    /* This makes /proc/PID/exe private. */
    prctl(PR_SET_DUMPABLE, 0);
}

static _Noreturn void answer_questions(int asker) {
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    take_own_name();
    Question question;
    bool answer = true; /* The first answer says that the watcher is ready. */
    while (send(asker, &answer, sizeof answer, 0) > 0 &&
           recv(asker, &question, sizeof question, 0) == sizeof question) {
        siginfo_t info;
        answer = false;
        while (!answer && take_signal(question.signal, question.wait_ns, &info))
            answer = info.si_pid == question.sender;
    }
    _exit(0);
}

static bool receive_answer(void) {
    bool answer = false;
    return recv(channel, &answer, sizeof answer, 0) > 0 && answer;
}

void group_signals_start(void) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return;
    watcher = fork();
    if (watcher == 0) {
        close(ends[0]);
        answer_questions(ends[1]);
    }
    close(ends[1]);
    channel = ends[0];
    receive_answer();
}

static bool ask(const siginfo_t *taken, long wait_ns) {
    Question question = {.signal = taken->si_signo, .sender = taken->si_pid, .wait_ns = wait_ns};
    /* SIGSTOP may have stopped the group, and SIGCONT continued only us. */
    kill(watcher, SIGCONT);
    return send(channel, &question, sizeof question, MSG_NOSIGNAL) > 0 && receive_answer();
}

bool group_signals_include(const siginfo_t *taken) {
    /* Without the watcher, only the terminal's keys are known to go to the group. */
    if (watcher <= 0)
        return taken->si_code == SI_KERNEL &&
               (taken->si_signo == SIGINT || taken->si_signo == SIGQUIT);
    if (!ask(taken, SENDER_DELAY_NS))
        return false;
    for (siginfo_t again; take_signal(taken->si_signo, 0, &again);)
        ask(&again, 0);
    return true;
}

void group_signals_note_reaped(pid_t ended) {
    if (ended == watcher)
        watcher = 0;
}

void group_signals_stop(void) {
    if (watcher > 0) {
        kill(watcher, SIGKILL);
        waitpid(watcher, NULL, 0);
    }
    if (channel >= 0)
        close(channel);
    watcher = 0;
    channel = -1;
}
