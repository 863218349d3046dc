#include "os/thread.h"
#include "os/clock.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

struct OsWorker {
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    bool woken;
    bool stopping;
    uint32_t (*step)(void *context);
    void *context;
};

uint32_t os_thread_id(void) {
    return (uint32_t)syscall(SYS_gettid);
}

void os_thread_name(char *name, size_t size) {
    memset(name, 0, size);
    pthread_getname_np(pthread_self(), name, size);
}

bool os_other_threads_are_gone(void) {
    return false;
}

bool os_thread_key_create(OsThreadKey *key, void (*thread_ended)(void *value)) {
    pthread_key_t created;
    if (pthread_key_create(&created, thread_ended) != 0)
        return false;
    *key = (OsThreadKey)created;
    return true;
}

bool os_thread_key_set(OsThreadKey key, void *value) {
    return pthread_setspecific((pthread_key_t)key, value) == 0;
}

/* Returns false once the worker is to stop. */
static bool worker_sleep(OsWorker *worker, uint32_t microseconds) {
    uint64_t until = os_monotonic_ns() + (uint64_t)microseconds * 1000;
    struct timespec deadline = {(time_t)(until / 1000000000), (long)(until % 1000000000)};
    pthread_mutex_lock(&worker->mutex);
    for (int timed_out = 0; !worker->woken && !worker->stopping && !timed_out;)
        timed_out = microseconds == OS_WORKER_UNTIL_WOKEN
                        ? pthread_cond_wait(&worker->changed, &worker->mutex)
                        : pthread_cond_timedwait(&worker->changed, &worker->mutex, &deadline);
    worker->woken = false;
    bool go_on = !worker->stopping;
    pthread_mutex_unlock(&worker->mutex);
    return go_on;
}

static void *worker_main(void *argument) {
    OsWorker *worker = argument;
    while (worker_sleep(worker, worker->step(worker->context)))
        continue;
    return NULL;
}

static void worker_free(OsWorker *worker) {
    pthread_cond_destroy(&worker->changed);
    pthread_mutex_destroy(&worker->mutex);
    free(worker);
}

OsWorker *os_worker_start(const char *name, uint32_t (*step)(void *context), void *context) {
    OsWorker *worker = calloc(1, sizeof *worker);
    if (!worker)
        return NULL;
    worker->step = step;
    worker->context = context;
    pthread_mutex_init(&worker->mutex, NULL);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&worker->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);

    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(&worker->thread, NULL, worker_main, worker);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (error) {
        worker_free(worker);
        return NULL;
    }
    pthread_setname_np(worker->thread, name);
    return worker;
}

static void worker_signal(OsWorker *worker, bool *flag) {
    pthread_mutex_lock(&worker->mutex);
    *flag = true;
    pthread_cond_signal(&worker->changed);
    pthread_mutex_unlock(&worker->mutex);
}

void os_worker_wake(OsWorker *worker) {
    worker_signal(worker, &worker->woken);
}

void os_worker_stop(OsWorker *worker) {
    worker_signal(worker, &worker->stopping);
    pthread_join(worker->thread, NULL);
    worker_free(worker);
}
