#include "track/describe.h"
#include "base/text.h"
#include "capture/inferred.h"
#include "track/attributes.h"
#include "track/names.h"

#include <inttypes.h>

/* How many relatives are followed for a name. The longest chain is from a view through its image to
 * the swapchain. */
enum {
    MOST_HOPS = 3,
    MOST_SHADERS = 8
};

/* Each block of the kind has a head of that size, and then a name. */
static bool append_stages_locked(const TrackedObject *object, CaptureBlockKind kind,
                                 size_t head_size, Text *name) {
    const CaptureBlock *stages[MOST_SHADERS];
    size_t count = 0;
    for (CaptureRef ref = object->attributes; ref && count < MOST_SHADERS;
         ref = attribute_next(ref)) {
        const CaptureBlock *block = capture_at(ref);
        if (capture_block_kind(block) == kind && capture_block_length(block) > head_size)
            stages[count++] = block;
    }
    for (size_t i = count; i-- > 0;) {
        text_append(name, (const char *)(stages[i] + 1) + head_size,
                    capture_block_length(stages[i]) - head_size);
        text_append_string(name, i ? INFERRED_SHADER_SEPARATOR : "");
    }
    if (count && tracker_type_role(object->object.type) == CAPTURE_ROLE_PIPELINE)
        text_append_string(name, INFERRED_PIPELINE_SUFFIX);
    return count > 0;
}

static bool append_shaders_locked(const TrackedObject *object, Text *name) {
    return append_stages_locked(object, CAPTURE_BLOCK_SHADER, sizeof(CaptureShader), name) ||
           append_stages_locked(object, CAPTURE_BLOCK_CODE_NAME, sizeof(CaptureCodeName), name);
}

/* The relative to ask next for a name, and the text to put after that name. */
typedef struct Hop {
    CaptureRelative source;
    char suffix[32];
} Hop;

static bool append_or_hop_locked(const TrackedObject *object, Text *name, Hop *hop) {
    if (object_append_name_locked(object, name) || append_shaders_locked(object, name))
        return true;
    const CaptureBlock *source = attribute_find_locked(object, CAPTURE_BLOCK_SOURCE);
    const CaptureBlock *index = attribute_find_locked(object, CAPTURE_BLOCK_INDEX);
    if (source)
        memcpy(&hop->source, source + 1, sizeof hop->source);
    const char *suffix = INFERRED_VIEW_SUFFIX;
    if (tracker_type_role(object->object.type) == CAPTURE_ROLE_MEMORY)
        suffix = atomic_get16(&object->object.flags) & CAPTURE_OBJECT_SHARED
                     ? INFERRED_SHARED_MEMORY_SUFFIX
                     : INFERRED_MEMORY_SUFFIX;
    if (index)
        snprintf(hop->suffix, sizeof hop->suffix, INFERRED_SWAPCHAIN_IMAGE_FORMAT,
                 (unsigned)*(const uint64_t *)(index + 1));
    else
        snprintf(hop->suffix, sizeof hop->suffix, "%s", suffix);
    return false;
}

/* Follows relatives until one has a name. `object` is the first to ask, or NULL to look it up. */
static bool follow(const TrackedObject *object, CaptureRelative relative, Text *name) {
    Hop hops[MOST_HOPS] = {{{0}}};
    for (size_t count = 0; count < MOST_HOPS && relative.id; relative = hops[count++].source) {
        IndexShard *shard = index_lock(relative.handle);
        if (count > 0 || !object)
            for (object = NULL;
                 (object = index_next_with_handle_locked(shard, relative.handle, object)) &&
                 object->object.id != relative.id;)
                continue;
        bool found = object && append_or_hop_locked(object, name, &hops[count]);
        index_unlock(shard);
        if (found) {
            while (count-- > 0)
                text_append_string(name, hops[count].suffix);
            return true;
        }
    }
    return false;
}

bool object_append_best_name(const TrackedObject *object, Text *name) {
    return follow(
        object, (CaptureRelative){.id = object_id(object), .handle = object->object.handle}, name);
}

bool relative_append_best_name(CaptureRelative relative, Text *name) {
    return follow(NULL, relative, name);
}

void object_describe(const TrackedObject *object, Text *text) {
    Text name = {0};
    text_printf(text, "%s ", tracker_type_name(object->object.type));
    if (object_append_name(object, &name)) {
        text_append_quoted(text, name.bytes, name.length);
    } else {
        text_append_string(text, "unnamed");
        if (object_append_best_name(object, &name)) {
            text_append_string(text, " ~");
            text_append_quoted(text, name.bytes, name.length);
        }
    }
    text_printf(text, " (0x%" PRIx64 ")", object->object.handle);
    text_free(&name);
}

const char *object_describe_event(ObjectEvent event, const TrackedObject *object, Text *text) {
    static const char *const verbs[] = {"create ", "name ", "destroy "};
    static const char *const ids[] = {"GPUNAMES-create", "GPUNAMES-name", "GPUNAMES-destroy"};
    text_append_string(text, verbs[event]);
    object_describe(object, text);
    return ids[event];
}
