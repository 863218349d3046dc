/* Under Wine, Direct3D may run on Vulkan. One program then writes two files: the upper level has
 * its Direct3D objects, and the lower level the Vulkan objects that implement them. This pairs the
 * files up, and notes where one of a pair is missing. */
#include "base/text.h"
#include "capture/format_windows.h"
#include "model/object.h"
#include "model/recording.h"

static bool is_windows_program(const Process *process) {
    const char *suffix = strrchr(process->header.program, '.');
    return process->header.api == CAPTURE_API_VULKAN &&
           process->header.platform == CAPTURE_PLATFORM_POSIX && suffix &&
           text_equal_ignoring_case(suffix, ".exe");
}

static bool has_device(const Process *process) {
    for (size_t i = 0; i < process->objects.count; i++)
        if (object_role(&process->objects.items[i]) == CAPTURE_ROLE_DEVICE)
            return true;
    return false;
}

/* Whether an implementation of Direct3D has made a Vulkan instance in the process. */
static bool translates_direct3d(const Process *process) {
    static const char *const engines[] = {"vkd3d", "DXVK", "Damavand"};
    for (size_t i = 0; process->header.api == CAPTURE_API_VULKAN && i < process->objects.count;
         i++) {
        const Object *object = &process->objects.items[i];
        if (object_role(object) != CAPTURE_ROLE_INSTANCE)
            continue;
        Bytes engine = object_detail(object);
        for (size_t at = 0; at < sizeof engines / sizeof *engines; at++)
            if (engine.size >= strlen(engines[at]) &&
                memcmp(engine.data, engines[at], strlen(engines[at])) == 0)
                return true;
    }
    return false;
}

/* "Game.exe" and "game" are one program. */
static bool is_same_program(const char *left, const char *right) {
    Text stems[2] = {{0}};
    text_append(&stems[0], left, strcspn(left, "."));
    text_append(&stems[1], right, strcspn(right, "."));
    bool is_same = text_equal_ignoring_case(must_string(&stems[0]), must_string(&stems[1]));
    text_free(&stems[0]);
    text_free(&stems[1]);
    return is_same;
}

/* The two levels have different process ids, so the program's name is all that they share. Takes
 * the Direct3D process off the list, since each has one Vulkan process below it at most. */
static const Process *take_upper_level(ProcessList *unmatched, const Process *lower) {
    for (size_t i = 0; i < unmatched->count; i++) {
        const Process *upper = unmatched->items[i];
        if (is_same_program(upper->header.program, lower->header.program)) {
            unmatched->items[i] = unmatched->items[--unmatched->count];
            return upper;
        }
    }
    return NULL;
}

/* Whether validation was asked for, and a device had to do without Direct3D's own. */
static bool lacks_debug_layer(const CaptureHeader *header) {
    return header->options & CAPTURE_OPTION_VALIDATE &&
           (!(header->options & CAPTURE_OPTION_DEBUG_LAYER) ||
            header->faults & CAPTURE_FAULT_NO_DEBUG_LAYER);
}

/* Returns whether the process belongs to the lower level. */
static bool sort_process(Recording *recording, ProcessList *unmatched, bool has_direct3d,
                         const Process *process) {
    if (!is_windows_program(process) && !(has_direct3d && translates_direct3d(process)))
        return false;
    /* Wine itself makes an instance, to list the adapters. */
    if (!has_device(process))
        return has_direct3d;
    if (!translates_direct3d(process))
        return false;
    const Process *upper = take_upper_level(unmatched, process);
    if (upper && lacks_debug_layer(&upper->header))
        *LIST_PUSH(recording->notes) = arena_printf(
            &recording->arena,
            "%s (pid %u) had no Direct3D debug layer: only the Vulkan below it could be validated",
            upper->header.program, upper->header.pid);
    if (upper) {
        *LIST_PUSH(recording->notes) = arena_printf(
            &recording->arena,
            "of the Vulkan that Direct3D ran on, only messages are shown; to see the rest, name %s "
            "as the capture",
            process->path);
        return true;
    }
    if (is_windows_program(process)) {
        recording->faults |= CAPTURE_FAULT_UNHOOKED;
        *LIST_PUSH(recording->notes) = arena_printf(
            &recording->arena,
            "%s (pid %u) made a Direct3D device that was not recorded: only the Vulkan below it is "
            "shown",
            process->header.program, process->header.pid);
    }
    return false;
}

void recording_separate_levels(Recording *recording) {
    ProcessList unmatched = {0};
    for (size_t i = 0; i < recording->processes.count; i++)
        if (recording->processes.items[i]->header.api == CAPTURE_API_DIRECT3D)
            *LIST_PUSH(unmatched) = recording->processes.items[i];
    bool has_direct3d = unmatched.count > 0;
    size_t kept = 0;
    for (size_t i = 0; i < recording->processes.count; i++) {
        Process *process = recording->processes.items[i];
        if (sort_process(recording, &unmatched, has_direct3d, process))
            *LIST_PUSH(recording->lower_level) = process;
        else
            recording->processes.items[kept++] = process;
    }
    recording->processes.count = kept;
    /* On Windows the debug layer is optional, and under Wine Direct3D 11 may run on OpenGL. */
    for (size_t i = 0; i < unmatched.count; i++) {
        const CaptureHeader *header = &unmatched.items[i]->header;
        if (!lacks_debug_layer(header))
            continue;
        recording->faults |= CAPTURE_FAULT_NO_VALIDATION;
        *LIST_PUSH(recording->notes) =
            arena_printf(&recording->arena,
                         "%s (pid %u) was not validated: its Direct3D did not run on Vulkan, and "
                         "had no debug layer "
                         "(on Windows, add the optional feature Graphics Tools)",
                         header->program, header->pid);
    }
    free(unmatched.items);
}
