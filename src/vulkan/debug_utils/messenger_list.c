#include "vulkan/debug_utils/messenger_list.h"

#include <stdlib.h>

/* The specification asks for the most specific allocator: the command's, or else the instance's. */
Messenger *messenger_allocate(Instance *instance, const VkAllocationCallbacks *given) {
    const VkAllocationCallbacks *allocator = given ? given : &instance->allocator;
    Messenger *messenger =
        allocator->pfnAllocation
            ? allocator->pfnAllocation(allocator->pUserData, sizeof *messenger, _Alignof(Messenger),
                                       VK_SYSTEM_ALLOCATION_SCOPE_OBJECT)
            : malloc(sizeof *messenger);
    if (messenger)
        *messenger = (Messenger){
            .instance = instance, .allocator = *allocator, .was_given_allocator = given != NULL};
    else if (!allocator->pfnAllocation)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return messenger;
}

void messenger_free(Messenger *messenger) {
    if (messenger && messenger->allocator.pfnFree)
        messenger->allocator.pfnFree(messenger->allocator.pUserData, messenger);
    else
        free(messenger);
}

void messengers_add(Messenger *messenger) {
    Instance *instance = messenger->instance;
    os_lock(&instance->messengers_lock);
    Messenger **end = &instance->messengers;
    while (*end)
        end = &(*end)->next;
    *end = messenger;
    os_unlock(&instance->messengers_lock);
}

Messenger *messengers_remove(Instance *instance, uint64_t handle, bool is_report) {
    os_lock(&instance->messengers_lock);
    Messenger **link = &instance->messengers;
    while (*link && ((*link)->handle != handle || !(*link)->report_callback == is_report))
        link = &(*link)->next;
    Messenger *found = *link;
    if (found)
        *link = found->next;
    os_unlock(&instance->messengers_lock);
    return found;
}

bool messengers_get(Instance *instance, size_t position, Messenger *copy) {
    os_lock(&instance->messengers_lock);
    const Messenger *messenger = instance->messengers;
    for (; messenger && position > 0; position--)
        messenger = messenger->next;
    if (messenger)
        *copy = *messenger;
    os_unlock(&instance->messengers_lock);
    return messenger != NULL;
}

void messengers_free_all(Instance *instance) {
    for (Messenger *messenger = instance->messengers, *next; messenger; messenger = next) {
        next = messenger->next;
        messenger_free(messenger);
    }
    instance->messengers = NULL;
}
