/* `scale live N` keeps N named buffers, `scale regions N` also submits N regions, and
 * `scale endless N` makes N calls with texts that never repeat. Each line that it prints is
 * "CALLS SECONDS LONGEST_CALL_MS RESIDENT_BYTES". */
#include "gpu.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    ROUNDS_PER_SUBMISSION = 1000,
    CALLS_PER_ROUND = 5,
    REPORTS = 4
};

static Gpu gpu;
static double started, longest;
static PFN_vkSetDebugUtilsObjectNameEXT set_name;
static PFN_vkCmdBeginDebugUtilsLabelEXT begin_label;
static PFN_vkCmdEndDebugUtilsLabelEXT end_label;

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void report(long calls) {
    char line[128] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(line, sizeof line, file))
        abort();
    fclose(file);
    printf("%ld %f %f %ld\n", calls, seconds() - started, longest * 1e3,
           strtol(strchr(line, ' '), NULL, 10) * sysconf(_SC_PAGESIZE));
    fflush(stdout);
}

static VkBuffer make_buffer(long number) {
    char name[48];
    snprintf(name, sizeof name, "level/props/crate_%07ld/mesh", number);
    VkBufferCreateInfo info = gpu_buffer_info(256, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
    VkBuffer buffer;
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer));
    set_name(gpu.device,
             &(VkDebugUtilsObjectNameInfoEXT){VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                              NULL, VK_OBJECT_TYPE_BUFFER, (uint64_t)buffer, name});
    return buffer;
}

static void keep_buffers(long count) {
    for (long i = 0; i < count; i++) {
        double before = seconds();
        make_buffer(i);
        double spent = seconds() - before;
        longest = spent > longest ? spent : longest;
    }
    report(count);
}

static void submit_rounds(long first, bool makes_buffers) {
    VkCommandBuffer commands = gpu_begin(&gpu);
    for (long i = first; i < first + ROUNDS_PER_SUBMISSION; i++) {
        char text[32];
        snprintf(text, sizeof text, "Frame %ld", i);
        begin_label(commands,
                    &(VkDebugUtilsLabelEXT){VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, NULL, text});
        if (makes_buffers)
            vkDestroyBuffer(gpu.device, make_buffer(i), NULL);
        end_label(commands);
    }
    gpu_run(&gpu, commands);
    vkFreeCommandBuffers(gpu.device, gpu.pool, 1, &commands);
}

static void never_repeat(long calls) {
    for (long round = 0, part = 1; part <= REPORTS; part++) {
        for (; round * CALLS_PER_ROUND < calls / REPORTS * part; round += ROUNDS_PER_SUBMISSION)
            submit_rounds(round, true);
        report(round * CALLS_PER_ROUND);
    }
}

int main(int count, char **words) {
    if (count != 3)
        return 2;
    long amount = strtol(words[2], NULL, 10);
    gpu = gpu_open(NULL);
    set_name = DEVICE_FUNCTION(&gpu, vkSetDebugUtilsObjectNameEXT);
    begin_label = DEVICE_FUNCTION(&gpu, vkCmdBeginDebugUtilsLabelEXT);
    end_label = DEVICE_FUNCTION(&gpu, vkCmdEndDebugUtilsLabelEXT);
    started = seconds();
    (strcmp(words[1], "endless") == 0 ? never_repeat : keep_buffers)(amount);
    for (long i = 0; strcmp(words[1], "regions") == 0 && i < amount; i += ROUNDS_PER_SUBMISSION)
        submit_rounds(i, false);
    gpu_close(&gpu);
    return 0;
}
