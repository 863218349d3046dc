#include "vulkan/frames/timed_calls.h"

#include <stdlib.h>

enum {
    /* Where the stages are ignored, their count may be junk. */
    MOST_STAGES = 1 << 16
};

void timed_call_end(const Device *device, CaptureCallKind kind, uint16_t type, uint64_t handle,
                    uint64_t began, VkResult result, const void *caller) {
    uint64_t ended = os_ticks();
    const Owner *owner = type == TYPE_VkDevice ? &device->instance->owner : &device->owner;
    if (device->owner.scope)
        blocking_call_record(
            &(BlockingCall){.kind = kind,
                            .began = began,
                            .ended = ended,
                            .caller = caller,
                            .key = owned_key(owner, type, handle),
                            .flags = result == VK_TIMEOUT ? CAPTURE_CALL_TIMED_OUT : 0});
}

static const VkBaseInStructure *info_at(const void *infos, size_t size, uint32_t index) {
    return (const void *)((const char *)infos + index * size);
}

static const VkPipelineCreationFeedbackCreateInfo *feedback_of(const VkBaseInStructure *info) {
    return chain_find(info->pNext, VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO);
}

/* A count of 0 has been valid only since 1.3.211, and older drivers write to each stage's entry. */
static uint32_t stage_count(const VkBaseInStructure *info) {
    if (info->sType == VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO)
        return 1;
    /* Graphics and ray tracing pipelines have it in the same place. */
    uint32_t count;
    memcpy(&count, (const char *)info + offsetof(VkGraphicsPipelineCreateInfo, stageCount),
           sizeof count);
    return count <= MOST_STAGES ? count : 0;
}

const void *timed_creation_ask_feedback(TimedCreation *timed, const Device *device,
                                        const void *infos, uint32_t count, size_t info_size) {
    if (!device->has_creation_feedback || !device->owner.scope || !count)
        return infos;
    size_t results = 0;
    for (uint32_t i = 0; i < count; i++)
        results += 1 + stage_count(info_at(infos, info_size, i));
    size_t links_size = count * sizeof(VkPipelineCreationFeedbackCreateInfo);
    size_t infos_size = capture_padded(count * info_size);
    /* The results come first, because they need the strictest alignment. */
    VkPipelineCreationFeedback *result =
        calloc(1, results * sizeof *result + infos_size + links_size);
    if (!result)
        return infos;
    char *copies = memcpy(result + results, infos, count * info_size);
    VkPipelineCreationFeedbackCreateInfo *links = (void *)(copies + infos_size);
    *timed = (TimedCreation){.infos = copies, .info_size = info_size, .copies = result};
    for (uint32_t i = 0; i < count; i++) {
        VkBaseInStructure *info = (void *)(copies + i * info_size);
        if (feedback_of(info))
            continue;
        uint32_t stages = stage_count(info);
        links[i] = (VkPipelineCreationFeedbackCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO,
            .pNext = info->pNext,
            .pPipelineCreationFeedback = result,
            .pipelineStageCreationFeedbackCount = stages,
            .pPipelineStageCreationFeedbacks = stages ? result + 1 : NULL};
        info->pNext = (const void *)&links[i];
        result += 1 + stages;
    }
    return copies;
}

static uint64_t handle_at(const void *handles, uint32_t index) {
    uint64_t handle = 0;
    if (handles)
        memcpy(&handle, (const char *)handles + index * sizeof handle, sizeof handle);
    return handle;
}

/* The driver's feedback for a pipeline that was made, whoever asked for it; or zeros. */
static VkPipelineCreationFeedback feedback_at(const TimedCreation *timed, const void *handles,
                                              uint32_t index) {
    const VkPipelineCreationFeedbackCreateInfo *link =
        timed->infos && handle_at(handles, index)
            ? feedback_of(info_at(timed->infos, timed->info_size, index))
            : NULL;
    const VkPipelineCreationFeedback *feedback = link ? link->pPipelineCreationFeedback : NULL;
    return feedback && feedback->flags & VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT
               ? *feedback
               : (VkPipelineCreationFeedback){0};
}

static uint16_t flags_of(VkPipelineCreationFeedback feedback) {
    if (feedback.flags & VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT)
        return CAPTURE_CALL_CACHE_HIT;
    return feedback.flags ? CAPTURE_CALL_CACHE_MISS : 0;
}

/* The pipelines of one call share its time in the proportions that the driver reports. */
static bool record_each(const TimedCreation *timed, BlockingCall call, const void *handles) {
    uint32_t count = call.object_count;
    double total = 0;
    for (uint32_t i = 0; i < count; i++)
        total += (double)feedback_at(timed, handles, i).duration;
    if (total <= 0)
        return false;
    double done = 0;
    call.object_count = 1;
    for (uint32_t i = 0; i < count; i++, call.began = call.ended) {
        VkPipelineCreationFeedback feedback = feedback_at(timed, handles, i);
        done += (double)feedback.duration;
        call.ended =
            timed->began + (uint64_t)((double)(timed->ended - timed->began) * done / total);
        call.key.handle = handle_at(handles, i);
        call.flags = flags_of(feedback);
        blocking_call_record(&call);
    }
    return true;
}

void timed_creation_end(TimedCreation *timed, const Device *device, uint16_t type,
                        const void *handles, uint32_t count, const void *caller) {
    if (!device->owner.scope || !count)
        return;
    BlockingCall call = {.kind = type == TYPE_VkDeviceMemory ? CAPTURE_CALL_ALLOCATION
                                                             : CAPTURE_CALL_PIPELINE,
                         .began = timed->began,
                         .ended = timed->ended,
                         .caller = caller,
                         .key = owned_key(&device->owner, type, handle_at(handles, 0)),
                         .object_count = count,
                         .flags = count == 1 ? flags_of(feedback_at(timed, handles, 0)) : 0};
    if (count == 1 || call.ended < call.began || !record_each(timed, call, handles))
        blocking_call_record(&call);
    free(timed->copies);
}
