#include "vulkan/batch.h"

static bool info2_semaphore(const VkSubmitInfo2 *info, bool is_wait, uint32_t index,
                            SemaphoreUse *use) {
    if (index >= (is_wait ? info->waitSemaphoreInfoCount : info->signalSemaphoreInfoCount))
        return false;
    const VkSemaphoreSubmitInfo *item =
        &(is_wait ? info->pWaitSemaphoreInfos : info->pSignalSemaphoreInfos)[index];
    *use = (SemaphoreUse){.semaphore = item->semaphore, .value = item->value};
    return true;
}

bool batch_semaphore(Batch batch, bool is_wait, uint32_t index, SemaphoreUse *use) {
    const VkSubmitInfo *info = batch.info;
    if (!info)
        return info2_semaphore(batch.info2, is_wait, index, use);
    if (index >= (is_wait ? info->waitSemaphoreCount : info->signalSemaphoreCount))
        return false;
    *use = (SemaphoreUse){.semaphore =
                              (is_wait ? info->pWaitSemaphores : info->pSignalSemaphores)[index]};
    const VkTimelineSemaphoreSubmitInfo *timeline =
        chain_find(info->pNext, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);
    if (!timeline)
        return true;
    const uint64_t *values =
        is_wait ? timeline->pWaitSemaphoreValues : timeline->pSignalSemaphoreValues;
    if (values &&
        index < (is_wait ? timeline->waitSemaphoreValueCount : timeline->signalSemaphoreValueCount))
        use->value = values[index];
    return true;
}
