/* How processes start and end. */
#include "scenario.h"

#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

SCENARIO(clean) {
    open_gpu(NULL);
    vkDestroyBuffer(gpu.device, make_buffer(64, "tidy"), NULL);
    puts("clean");
}

SCENARIO(exit_early) {
    open_gpu(NULL);
    make_buffer(64, "left behind");
    exit((int)number_argument(0));
}

static void *make_many(void *prefix) {
    for (long i = 0; i < number_argument(0); i++) {
        VkBuffer buffer = make_buffer(16, numbered(prefix, i));
        if (i % 2)
            vkDestroyBuffer(gpu.device, buffer, NULL);
    }
    return NULL;
}

SCENARIO(killed) {
    open_gpu(NULL);
    pthread_t other;
    pthread_create(&other, NULL, make_many, "other/");
    make_many("main/");
    pthread_join(other, NULL);
    raise(SIGKILL);
}

SCENARIO(waits) {
    open_gpu(NULL);
    VkBuffer buffer = make_buffer(64, "while running");
    announce("ready");
    await_test();
    vkDestroyBuffer(gpu.device, buffer, NULL);
}

/* The child goes on without exec, with an instance of its own. */
SCENARIO(forks) {
    open_gpu(NULL);
    VkBuffer inherited = make_buffer(1, "parent's");
    pid_t child = fork();
    if (child == 0) {
        NAME(BUFFER, inherited, "renamed by the child");
        vkDestroyBuffer(gpu.device, inherited, NULL);
        open_gpu(NULL);
        make_buffer(2, "child's");
        return;
    }
    int status;
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
}

/* Prints the number of each signal that it gets, until it is killed. */
SCENARIO(prints_signals) {
    static const int numbers[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGALRM};
    sigset_t awaited;
    sigemptyset(&awaited);
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        sigaddset(&awaited, numbers[i]);
    sigprocmask(SIG_BLOCK, &awaited, NULL);
    if (arguments[0] && strcmp(arguments[0], "own_group") == 0)
        EXPECT(setpgid(0, 0) == 0);
    printf("pids %d %d\n", getpid(), getppid());
    fflush(stdout);
    for (int number; sigwait(&awaited, &number) == 0;)
        announce(numbered("signal ", number));
}

/* Keeps one buffer and makes history. */
SCENARIO(churn) {
    open_gpu(NULL);
    make_buffer(1, "oldest");
    for (long i = 0; i < number_argument(0); i++)
        vkDestroyBuffer(gpu.device, make_buffer(2, numbered("passing ", i)), NULL);
}

/* Arguments: a key and its text for VK_EXT_layer_settings, which our headers may lack. */
SCENARIO(layer_settings) {
    enum {
        TYPE_BOOL32 = 0,
        TYPE_STRING = 7
    };
    struct {
        const char *layer, *key;
        int type;
        uint32_t count;
        const void *values;
    } settings[] = {
        {"VK_LAYER_GPUNAMES_tracker", arguments[0], TYPE_STRING, 1, &arguments[1]},
        {"VK_LAYER_GPUNAMES_tracker", "stacks", TYPE_BOOL32, 1, &(VkBool32){VK_TRUE}},
        {"VK_LAYER_of_another", "nonsense", TYPE_BOOL32, 1, &(VkBool32){VK_TRUE}},
    };
    struct {
        VkBaseInStructure base;
        uint32_t count;
        const void *settings;
    } info = {{(VkStructureType)1000496000}, 3, settings};
    open_gpu(&(GpuOptions){.instance_next = &info});
}
