#include "d3d/gpu/pass_names.h"
#include "base/text.h"
#include "d3d/formats.h"
#include "track/attributes.h"
#include "track/tracker.h"

#define SEPARATOR " + "

enum {
    /* With these limits a name fits in a path's text. */
    MOST_PARTS = 4,
    LONGEST_PART = 100,
    /* From a view through its resource to a swap chain. */
    MOST_HOPS = 3,
    DESCRIPTOR_SETS = 1024,
    DESCRIPTORS_PER_SET = 8,
};

static struct DescriptorSet {
    OsLock lock;
    uint32_t next;
    struct {
        uintptr_t descriptor, resource;
    } entries[DESCRIPTORS_PER_SET];
} sets[DESCRIPTOR_SETS];

static struct DescriptorSet *lock_set(uintptr_t descriptor, size_t *index) {
    struct DescriptorSet *set = &sets[(hash_word(descriptor) >> 32) % DESCRIPTOR_SETS];
    os_lock(&set->lock);
    for (*index = 0; *index < DESCRIPTORS_PER_SET && set->entries[*index].descriptor != descriptor;)
        ++*index;
    return set;
}

void pass_names_note_descriptor(uintptr_t descriptor, uintptr_t resource) {
    size_t index;
    struct DescriptorSet *set = lock_set(descriptor, &index);
    index = index < DESCRIPTORS_PER_SET ? index : set->next++ % DESCRIPTORS_PER_SET;
    set->entries[index].descriptor = descriptor;
    set->entries[index].resource = resource;
    os_unlock(&set->lock);
}

uintptr_t pass_names_resource_of(uintptr_t descriptor) {
    size_t index;
    struct DescriptorSet *set = lock_set(descriptor, &index);
    uintptr_t resource = index < DESCRIPTORS_PER_SET ? set->entries[index].resource : 0;
    os_unlock(&set->lock);
    return resource;
}

static void append_part(Text *text, const void *part, size_t length) {
    if (text->length > CAPTURE_AUTOMATIC_PREFIX)
        text_append_string(text, SEPARATOR);
    text_append(text, part, length > LONGEST_PART ? utf8_cut(part, length, LONGEST_PART) : length);
    if (length > LONGEST_PART)
        text_append_string(text, "...");
}

static bool append_block(Text *text, const CaptureBlock *block, size_t head_size) {
    bool has_text = block && capture_block_length(block) > head_size;
    if (has_text)
        append_part(text, (const char *)(block + 1) + head_size,
                    capture_block_length(block) - head_size);
    return has_text;
}

static bool append_name_locked(Text *text, const TrackedObject *object) {
    return object->name && append_block(text, capture_at(object->name), 0);
}

void pass_name_from_code(AutomaticRegion *region, uintptr_t handle) {
    IndexShard *shard = index_lock(handle);
    const TrackedObject *object = index_next_with_handle_locked(shard, handle, NULL);
    if (!object || !append_name_locked(&region->text, object)) {
        automatic_region_set_unnamed(region);
        if (!object ||
            !append_block(&region->text, attribute_find_locked(object, CAPTURE_BLOCK_CODE_NAME),
                          sizeof(CaptureCodeName)))
            text_append_string(&region->text, "unnamed pipeline");
    }
    index_unlock(shard);
}

typedef struct Target {
    uint32_t format;
    CaptureShape shape;
} Target;

/* Appends the nearest name, if there is one. A swap chain's buffers take turns, so they go by it.
 */
static bool look_up_target(Text *text, uint64_t handle, Target *target) {
    bool is_named = false;
    for (int hop = 0; hop < MOST_HOPS && handle && !is_named; hop++) {
        IndexShard *shard = index_lock(handle);
        const TrackedObject *object = index_next_with_handle_locked(shard, handle, NULL);
        const CaptureBlock *source =
            object ? attribute_find_locked(object, CAPTURE_BLOCK_SOURCE) : NULL;
        const CaptureBlock *shape =
            object ? attribute_find_locked(object, CAPTURE_BLOCK_SHAPE) : NULL;
        is_named = object && append_name_locked(text, object);
        if (object && !is_named &&
            tracker_type_role(object->object.type) == CAPTURE_ROLE_SWAPCHAIN) {
            append_part(text, "swapchain", strlen("swapchain"));
            is_named = true;
        }
        if (object && !target->format)
            target->format = object->object.format;
        if (shape)
            memcpy(&target->shape, shape + 1, sizeof target->shape);
        handle = source ? ((const CaptureRelative *)(source + 1))->handle : 0;
        index_unlock(shard);
    }
    return is_named;
}

void pass_name_from_targets(AutomaticRegion *region, const uintptr_t *handles, size_t count) {
    Text *text = &region->text;
    Target unnamed[MOST_PARTS];
    size_t unnamed_count = 0;
    size_t named_count = 0;
    for (size_t i = 0; i < count && named_count < MOST_PARTS; i++) {
        Target target = {0};
        if (look_up_target(text, handles[i], &target))
            named_count++;
        else if (target.shape.width && unnamed_count < MOST_PARTS)
            unnamed[unnamed_count++] = target;
    }
    if (named_count)
        return;
    automatic_region_set_unnamed(region);
    for (size_t i = 0; i < unnamed_count; i++) {
        const char *word = formats_name((DXGI_FORMAT)unnamed[i].format);
        append_part(text, word, strlen(word));
    }
    if (unnamed_count)
        text_printf(text, " %ux%u", (unsigned)unnamed[0].shape.width,
                    (unsigned)unnamed[0].shape.height);
    else
        text_append_string(text, "no known targets");
}
