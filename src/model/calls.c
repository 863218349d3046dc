#include "model/calls.h"
#include "model/object.h"

const char *const call_kind_words[CAPTURE_CALL_KIND_COUNT] = {
    [CAPTURE_CALL_PIPELINE] = "pipeline", [CAPTURE_CALL_ALLOCATION] = "allocation",
    [CAPTURE_CALL_WAIT] = "wait",         [CAPTURE_CALL_ACQUIRE] = "acquire",
    [CAPTURE_CALL_PRESENT] = "present",
};

typedef struct Scan {
    void (*visit)(void *context, const Call *call);
    void *context;
} Scan;

static bool scan_record(void *context, CaptureRecordKind kind, Bytes content) {
    const Scan *scan = context;
    Call call;
    if (kind != CAPTURE_RECORD_CALL || !bytes_take(&content, &call.facts, sizeof call.facts) ||
        call.facts.kind >= CAPTURE_CALL_KIND_COUNT || call.facts.type >= PROCESS_MAX_TYPES ||
        call.facts.ticks > call.facts.end.ticks)
        return true;
    call.facts.thread_name[CAPTURE_THREAD_NAME_SIZE - 1] = '\0';
    Block block;
    bool is_named = bytes_take_block(&content, &block) && block.kind == CAPTURE_BLOCK_NAME;
    call.name = is_named ? block.content : (Bytes){0};
    call.name_is_cut = is_named && block.cut;
    scan->visit(scan->context, &call);
    return true;
}

void calls_scan(const Process *process, void (*visit)(void *context, const Call *call),
                void *context) {
    process_scan_kinds(process, 1U << CAPTURE_HISTORY_CALLS, scan_record,
                       &(Scan){.visit = visit, .context = context});
}

Bytes call_object_name(const Process *process, const Call *call, bool *is_inferred) {
    *is_inferred = false;
    if (call->name.size && !call->name_is_cut)
        return call->name;
    const Object *object = process_object(process, call->facts.object);
    if (!object || (call->name.size && !object->name))
        return call->name;
    *is_inferred = !object->name && object->inferred_name;
    return bytes_of(object_best_name(object));
}

const char *call_type_name(const Process *process, const Call *call) {
    return process->types[call->facts.type].name;
}

bool calls_are_whole(const Process *process, uint32_t frame) {
    const CaptureMoment *horizon = &process->header.horizons[CAPTURE_HISTORY_CALLS];
    return process->header.frame_flags & CAPTURE_FRAMES_HAVE_CALLS &&
           (!horizon->ticks || frame > horizon->frame || process_keeps_frame(process, frame));
}
