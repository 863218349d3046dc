#include "vulkan/batch.h"

static bool second_semaphore(const VkSubmitInfo2 *info, bool is_wait, uint32_t index,
                             SemaphoreUse *use) {
    if (index >= (is_wait ? info->waitSemaphoreInfoCount : info->signalSemaphoreInfoCount))
        return false;
    const VkSemaphoreSubmitInfo *item =
        &(is_wait ? info->pWaitSemaphoreInfos : info->pSignalSemaphoreInfos)[index];
    *use = (SemaphoreUse){item->semaphore, item->value};
    return true;
}

bool batch_semaphore(Batch batch, bool is_wait, uint32_t index, SemaphoreUse *use) {
    const VkSubmitInfo *info = batch.first;
    if (!info)
        return second_semaphore(batch.second, is_wait, index, use);
    if (index >= (is_wait ? info->waitSemaphoreCount : info->signalSemaphoreCount))
        return false;
    *use = (SemaphoreUse){(is_wait ? info->pWaitSemaphores : info->pSignalSemaphores)[index], 0};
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
