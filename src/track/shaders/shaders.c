#include "track/shaders/shaders.h"
#include "track/attributes.h"

void shader_add_code_name(TrackedObject *object, const CodeName *name) {
    CaptureCodeName head = {.origin = name->origin};
    attribute_add_with_data(object, &(Attribute){.kind = CAPTURE_BLOCK_CODE_NAME,
                                                 .head = &head,
                                                 .head_size = sizeof head,
                                                 .data = name->text,
                                                 .data_size = strlen(name->text),
                                                 .limit = CODE_NAME_MOST});
}

bool shader_get_code_name(const TrackedObject *shader, CodeName *name) {
    if (!shader)
        return false;
    IndexShard *shard = index_lock(shader->object.handle);
    const CaptureBlock *block = attribute_find_locked(shader, CAPTURE_BLOCK_CODE_NAME);
    if (block) {
        const CaptureCodeName *head = (const CaptureCodeName *)(block + 1);
        *name = (CodeName){.origin = (CaptureCodeOrigin)head->origin};
        memcpy(name->text, head + 1, capture_block_length(block) - sizeof *head);
    }
    index_unlock(shard);
    return block != NULL;
}
