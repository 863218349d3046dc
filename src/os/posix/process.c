#include "os/process.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

uint32_t os_process_id(void) {
    return (uint32_t)getpid();
}

uint32_t os_process_namespace(void) {
    struct stat status;
    return stat("/proc/self/ns/pid", &status) == 0 ? (uint32_t)status.st_ino : 0;
}

void os_process_describe(Text *program, Text *command_line) {
    char arguments[2048] = {0};
    ssize_t length = 0;
    int descriptor = open("/proc/self/cmdline", O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        length = read(descriptor, arguments, sizeof arguments - 1);
        close(descriptor);
    }
    text_append_string(program, path_base_name(arguments[0] ? arguments : program_invocation_name));
    while (length > 0 && arguments[length - 1] == '\0')
        length--;
    for (ssize_t i = 0; i < length; i++)
        text_append(command_line, arguments[i] ? &arguments[i] : " ", 1);
}

bool os_environment(const char *name, Text *value) {
    const char *found = secure_getenv(name);
    if (!found || !*found)
        return false;
    text_append_string(value, found);
    return !value->failed;
}

void os_write_error(const char *bytes, size_t size) {
    sigset_t pipe_signal;
    sigset_t before;
    sigemptyset(&pipe_signal);
    sigaddset(&pipe_signal, SIGPIPE);
    sigaddset(&pipe_signal, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &pipe_signal, &before);
    while (size > 0) {
        ssize_t written = write(STDERR_FILENO, bytes, size);
        if (written < 0 && errno == EINTR)
            continue;
        if (written < 0 && (errno == EPIPE || errno == EFBIG))
            sigtimedwait(&pipe_signal, NULL, &(struct timespec){0});
        if (written <= 0)
            break;
        bytes += written;
        size -= (size_t)written;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

bool os_memory_read(const void *address, void *out, size_t size) {
    /* The kernel answers a bad address with an error where a load would fault. */
    int ends[2];
    if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) != 0)
        return false;
    bool copied = syscall(SYS_write, ends[1], address, size) == (long)size &&
                  read(ends[0], out, size) == (ssize_t)size;
    close(ends[0]);
    close(ends[1]);
    return copied;
}

void os_on_fork_child(void (*forked)(void)) {
    pthread_atfork(NULL, NULL, forked);
}
