/* Queues, which do their work as it is submitted, with fences and queries. */
#include "driver.h"

#include <sched.h>
#include <signal.h>
#include <time.h>

/* A query that holds neither has a time. */
#define NEVER_RESET UINT64_MAX
#define UNAVAILABLE (UINT64_MAX - 1)

/* With FAKE_DRIVER=resets, work is abandoned some time before the loss is told. */
static uint32_t is_abandoned, is_lost;
static uint64_t fault_address;
static void *last_checkpoint;

static VkResult status(VkResult if_alive) {
    return __atomic_load_n(&is_lost, __ATOMIC_ACQUIRE) ? VK_ERROR_DEVICE_LOST : if_alive;
}

static uint64_t host_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

static void set_queries(uint64_t *queries, uint32_t count, uint64_t value) {
    for (uint32_t i = 0; i < count; i++)
        queries[i] = value;
}

static void run_step(const FakeStep *step, uint32_t bits, uint64_t *ns) {
    for (uint32_t i = 0; step->kind == FAKE_FILL && i < step->count; i++)
        __atomic_store_n((uint32_t *)step->target + i, (uint32_t)step->value, __ATOMIC_RELEASE);
    for (uint32_t i = 0; step->kind == FAKE_COPY && i < step->count; i++) {
        FAKE_REQUIRE(step->queries[i] < UNAVAILABLE);
        ((uint64_t *)step->target)[i] = step->queries[i];
    }
    if (step->kind == FAKE_RESET) {
        set_queries(step->queries, step->count, UNAVAILABLE);
    } else if (step->kind == FAKE_STAMP) {
        FAKE_REQUIRE(*step->queries == UNAVAILABLE);
        *step->queries = *ns / FAKE_NS_PER_TICK & UINT64_MAX >> (64 - bits);
    } else if (step->kind == FAKE_WORK) {
        *ns += step->value;
    } else if (step->kind == FAKE_CHECKPOINT) {
        __atomic_store_n(&last_checkpoint, step->target, __ATOMIC_RELEASE);
    } else if (step->kind == FAKE_LOSE) {
        fault_address = step->value;
        __atomic_store_n(&is_abandoned, true, __ATOMIC_RELEASE);
        __atomic_store_n(&is_lost, !fake_option("resets"), __ATOMIC_RELEASE);
    }
}

static void check_chain(const VkSubmitInfo *batch) {
    const VkDeviceGroupSubmitInfo *group =
        fake_find(batch->pNext, VK_STRUCTURE_TYPE_DEVICE_GROUP_SUBMIT_INFO);
    const FakeFrameBoundary *boundary = fake_find(batch->pNext, FAKE_FRAME_BOUNDARY);
    FAKE_REQUIRE(!group || group->commandBufferCount == batch->commandBufferCount);
    FAKE_REQUIRE(!boundary || boundary->tag);
}

static bool has_given_up(void) {
    return __atomic_load_n(&is_abandoned, __ATOMIC_ACQUIRE);
}

/* Only cued work takes time on the GPU's clock, and the call lasts that long. */
static VkResult submit(VkQueue queue, uint32_t count, const VkSubmitInfo *batches,
                       uint32_t *fence) {
    if (count && has_given_up())
        __atomic_store_n(&is_lost, true, __ATOMIC_RELEASE);
    if (fence)
        fake_fuss(VK_OBJECT_TYPE_FENCE, (uint64_t)fence);
    VkResult result = status(VK_SUCCESS);
    uint64_t epoch = fake_option("restarts") ? host_ns() - 1000 : 0;
    uint64_t ns = host_ns() - epoch;
    for (const VkSubmitInfo *batch = batches; count--; batch++) {
        check_chain(batch);
        for (uint32_t i = 0; i < batch->commandBufferCount; i++) {
            const FakeCommands *commands = (const FakeCommands *)batch->pCommandBuffers[i];
            for (size_t at = 0; at < commands->count && !has_given_up(); at++)
                run_step(&commands->steps[at], fake_families[commands->family].timestampValidBits,
                         &ns);
        }
    }
    /* On a busy machine a yield costs milliseconds, which is too much for a short wait. */
    for (uint64_t now; (now = host_ns() - epoch) < ns;)
        if (ns - now > 200000)
            sched_yield();
    if (fence)
        __atomic_store_n(fence, true, __ATOMIC_RELEASE);
    return result;
}

static VkResult calibrate(VkDevice device, uint32_t count, const void *infos, uint64_t *ticks,
                          uint64_t *deviation) {
    FAKE_REQUIRE(fake_option("calibrates") && count == 1);
    *ticks = (host_ns() + (fake_option("ahead") ? 12000000000 : 0)) / FAKE_NS_PER_TICK;
    *deviation = FAKE_NS_PER_TICK;
    return VK_SUCCESS;
}

static VkResult wait_idle(void) {
    return status(VK_SUCCESS);
}

static VkResult create_fence(VkDevice device, const void *info, const void *allocator,
                             uint32_t **fence) {
    fake_fuss(VK_OBJECT_TYPE_DEVICE, (uint64_t)device);
    *fence = calloc(1, sizeof **fence);
    return VK_SUCCESS;
}

static VkResult fence_status(VkDevice device, const uint32_t *fence) {
    fake_fuss(VK_OBJECT_TYPE_DEVICE, (uint64_t)device);
    if (fake_option("interrupts"))
        raise(SIGUSR1);
    return status(__atomic_load_n(fence, __ATOMIC_ACQUIRE) ? VK_SUCCESS : VK_NOT_READY);
}

static VkResult reset_fences(VkDevice device, uint32_t count, uint32_t **fences) {
    while (count--)
        *fences[count] = false;
    return VK_SUCCESS;
}

static void destroy(VkDevice device, void *object) {
    free(object);
}

static VkResult create_queries(VkDevice device, const VkQueryPoolCreateInfo *info,
                               const void *allocator, uint64_t **pool) {
    *pool = calloc(info->queryCount, sizeof **pool);
    set_queries(*pool, info->queryCount, NEVER_RESET);
    return VK_SUCCESS;
}

static void reset_on_host(VkDevice device, uint64_t *pool, uint32_t first, uint32_t count) {
    set_queries(pool + first, count, UNAVAILABLE);
}

static VkResult query_results(VkDevice device, const uint64_t *pool, uint32_t first, uint32_t count,
                              size_t size, uint64_t *out) {
    for (uint32_t i = 0; i < count; i++)
        if ((out[i] = pool[first + i]) >= UNAVAILABLE)
            return VK_NOT_READY;
    return VK_SUCCESS;
}

static VkResult fault_info(VkDevice device, VkDeviceFaultCountsEXT *counts,
                           VkDeviceFaultInfoEXT *info) {
    FAKE_REQUIRE(status(VK_SUCCESS) == VK_ERROR_DEVICE_LOST);
    counts->addressInfoCount = fault_address != 0;
    if (info)
        memcpy(info->description, "page fault", sizeof "page fault");
    if (info && fault_address)
        info->pAddressInfos[0] = (VkDeviceFaultAddressInfoEXT){
            VK_DEVICE_FAULT_ADDRESS_TYPE_WRITE_INVALID_EXT, fault_address, 4};
    return VK_SUCCESS;
}

/* There is one report, which is handed out once. */
static VkResult fault_reports(VkDevice device, uint64_t timeout, uint32_t *count,
                              FakeFaultReport *report) {
    static uint32_t is_taken;
    FAKE_REQUIRE(fake_enabled(device)->fault_reports && report &&
                 report->type == FAKE_FAULT_REPORT);
    *count = has_given_up() && !__atomic_exchange_n(&is_taken, true, __ATOMIC_ACQ_REL);
    if (!*count)
        return VK_TIMEOUT;
    const uint32_t lost_at_address_with_vendor_info = 0xb;
    *report = (FakeFaultReport){.type = FAKE_FAULT_REPORT,
                                .flags = lost_at_address_with_vendor_info,
                                .description = "reported fault",
                                .access = {.type = VK_DEVICE_FAULT_ADDRESS_TYPE_READ_INVALID_EXT,
                                           .address = fault_address,
                                           .precision = 4},
                                .instruction.address = 0xbad,
                                .vendor_description = "unit 7",
                                .vendor_code = 0x2a};
    return VK_SUCCESS;
}

static void checkpoints(VkQueue queue, uint32_t *count, VkCheckpointDataNV *out) {
    FAKE_REQUIRE(status(VK_SUCCESS) == VK_ERROR_DEVICE_LOST);
    VkCheckpointDataNV last[] = {
        {.stage = VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, .pCheckpointMarker = last_checkpoint},
        {.stage = VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, .pCheckpointMarker = last_checkpoint}};
    fake_enumerate(last, last_checkpoint ? 2 : 0, sizeof *last, count, out);
}

const FakeFunction fake_queue_functions[] = {
    FAKE(vkGetDeviceFaultReportsKHR, fault_reports),
    FAKE(vkGetQueueCheckpointDataNV, checkpoints),
    FAKE(vkQueueSubmit, submit),
    FAKE(vkQueueWaitIdle, wait_idle),
    FAKE(vkDeviceWaitIdle, wait_idle),
    FAKE(vkCreateFence, create_fence),
    FAKE(vkDestroyFence, destroy),
    FAKE(vkGetFenceStatus, fence_status),
    FAKE(vkResetFences, reset_fences),
    FAKE(vkCreateQueryPool, create_queries),
    FAKE(vkDestroyQueryPool, destroy),
    FAKE(vkResetQueryPool, reset_on_host),
    FAKE(vkResetQueryPoolEXT, reset_on_host),
    FAKE(vkGetQueryPoolResults, query_results),
    FAKE(vkGetDeviceFaultInfoEXT, fault_info),
    FAKE(vkGetCalibratedTimestampsEXT, calibrate),
    {NULL},
};
