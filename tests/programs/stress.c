#include "scenario.h"

#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

enum {
    THREADS = 3,
    KEPT = 8
};

static uint64_t *calls_returned; /* one for each thread, in the file "progress" */
static long last_round = -1;
static atomic_flag is_doomed = ATOMIC_FLAG_INIT;

static void kill_after(long microseconds) {
    timer_t timer;
    EXPECT(timer_create(CLOCK_MONOTONIC,
                        &(struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGKILL},
                        &timer) == 0);
    EXPECT(timer_settime(timer, 0, &(struct itimerspec){.it_value = {0, microseconds * 1000}},
                         NULL) == 0);
}

/* Round i makes four calls: it creates a buffer whose size tells thread and round, names it
 * "first i", renames it "second i", and destroys that of round i - KEPT. */
static void *make_calls(void *slot) {
    volatile uint64_t *returned = slot;
    VkBuffer kept[KEPT] = {0};
    for (long round = 0;; round++) {
        if (round == last_round && !atomic_flag_test_and_set(&is_doomed))
            kill_after(number_argument(0));
        VkBuffer buffer = make_buffer(
            (VkDeviceSize)(round * THREADS + ((uint64_t *)slot - calls_returned) + 1), NULL);
        ++*returned;
        NAME(BUFFER, buffer, numbered("first ", round));
        ++*returned;
        NAME(BUFFER, buffer, numbered("second ", round));
        ++*returned;
        vkDestroyBuffer(gpu.device, kept[round % KEPT], NULL);
        kept[round % KEPT] = buffer;
        ++*returned;
    }
    return NULL;
}

/* Arguments: microseconds and rounds. It is killed that long after a thread has made those rounds.
 * A negative time counts from before its instance, and with 0 it goes on. */
SCENARIO(busy_until_killed) {
    int file = open("progress", O_RDWR | O_CREAT | O_TRUNC, 0600);
    EXPECT(ftruncate(file, THREADS * sizeof(uint64_t)) == 0);
    calls_returned =
        mmap(NULL, THREADS * sizeof(uint64_t), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (number_argument(0) < 0)
        kill_after(-number_argument(0));
    open_gpu(NULL);
    announce("ready");
    if (number_argument(0) > 0)
        last_round = number_argument(1);
    pthread_t other;
    for (int i = 1; i < THREADS; i++)
        pthread_create(&other, NULL, make_calls, &calls_returned[i]);
    make_calls(calls_returned);
}

static void *live_briefly(void *number) {
    vkDestroyBuffer(gpu.device, make_buffer(1, numbered("brief ", *(long *)number)), NULL);
    return NULL;
}

SCENARIO(short_threads) {
    open_gpu(NULL);
    for (long done = 0; done < number_argument(0); done += 4) {
        pthread_t threads[4];
        long numbers[4] = {done, done + 1, done + 2, done + 3};
        for (int i = 0; i < 4; i++)
            EXPECT(pthread_create(&threads[i], NULL, live_briefly, &numbers[i]) == 0);
        for (int i = 0; i < 4; i++)
            pthread_join(threads[i], NULL);
    }
}

/* Twice each: a name of 2 MiB, a tag of 9 MiB, and labels 300 deep. Then a label at the top. */
SCENARIO(past_the_limits) {
    enum {
        NAME_SIZE = 2 << 20,
        TAG_SIZE = 9 << 20,
        DEPTH = 300
    };
    open_gpu(NULL);
    char *text = calloc(TAG_SIZE, 1);
    memset(text, 'x', NAME_SIZE);
    VkCommandBuffer commands = gpu_begin(&gpu);
    for (int round = 0; round < 2; round++) {
        VkBuffer buffer = make_buffer(1, text);
        VkDebugUtilsObjectTagInfoEXT tag = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_TAG_INFO_EXT,
                                            NULL,
                                            VK_OBJECT_TYPE_BUFFER,
                                            (uint64_t)buffer,
                                            1,
                                            TAG_SIZE,
                                            text};
        CHECK(DEVICE_FUNCTION(&gpu, vkSetDebugUtilsObjectTagEXT)(gpu.device, &tag));
        vkDestroyBuffer(gpu.device, buffer, NULL);
        for (int i = 0; i < DEPTH; i++)
            begin_label(commands, "deep");
        for (int i = 0; i < DEPTH; i++)
            end_label(commands);
    }
    insert_label(commands, "top");
    gpu_run(&gpu, commands);
    free(text);
}
