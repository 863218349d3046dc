#include "track/sites.h"
#include "capture/history.h"
#include "os/thread.h"
#include "track/call_paths.h"

#include <stdlib.h>

enum {
    BUCKET_BITS = 14,
    DEFAULT_DEPTH = 32,
    MOST_FRAMES_SKIPPED = 24,
    SURELY_STACK = 64, /* So many bytes above a frame are taken to be part of its stack. */
    /* Whole stacks get this share of the history's size. Then short ones get half as much again,
     * and then only call sites are added, of which there are no more than return addresses. */
    SHARE_OF_HISTORY = 16,
    LEAST_ROOM = 128 << 10,
    MOST_ROOM = 256 << 20,
    SHORT_DEPTH = 6
};

typedef struct Stack {
    struct Stack *next;
    uint32_t id;
    uint32_t depth;
    const ReturnAddress *frames[];
} Stack;

/* Stacks are added under the lock at the heads of their lists, and never freed. */
static struct Sites {
    OsLock lock;
    uint32_t stack_count;
    uint32_t recorded_bytes;
    Text innermost_frames; /* a pointer for each stack, in order of id */
    Stack *stacks[1 << BUCKET_BITS];
} sites;

void sites_forget(void) {
    memset(&sites, 0, sizeof sites);
    return_addresses_forget();
}

/* Not hash_bytes(), whose two multiplications for each frame would take longer than unwinding. */
static Stack **bucket_of(const ReturnAddress *const *frames, uint32_t depth) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < depth; i++)
        hash = (hash << 7 | hash >> 57) + (uintptr_t)frames[i];
    return &sites.stacks[hash_word(hash) >> (64 - BUCKET_BITS)];
}

static uint32_t find_stack(Stack *const *bucket, const ReturnAddress *const *frames,
                           uint32_t depth) {
    for (const Stack *stack = atomic_get_pointer(bucket); stack; stack = stack->next)
        if (stack->depth == depth && memcmp(stack->frames, frames, depth * sizeof *frames) == 0)
            return stack->id;
    return 0;
}

static void record_stack_locked(const Stack *stack) {
    CaptureFrame frames[CAPTURE_MAX_STACK_DEPTH];
    for (uint32_t i = 0; i < stack->depth; i++) {
        const ReturnAddress *frame = stack->frames[i];
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a stack has all its frames */
        frames[i] = (CaptureFrame){.address = frame->address - frame->module->os.base,
                                   .module = frame->module->id};
    }
    CaptureStack record = {.id = stack->id, .depth = stack->depth};
    size_t size = stack->depth * sizeof *frames;
    history_write(history_pinned_lock(), CAPTURE_RECORD_STACK, &record, sizeof record, frames,
                  size);
    history_pinned_unlock();
    atomic_add32(&sites.recorded_bytes, (uint32_t)(sizeof(CaptureRecord) + sizeof record + size));
}

static uint32_t add_stack(Stack **bucket, const ReturnAddress *const *frames, uint32_t depth) {
    os_lock(&sites.lock);
    uint32_t id = find_stack(bucket, frames, depth);
    Stack *stack = id ? NULL : malloc(sizeof *stack + depth * sizeof *frames);
    if (stack) {
        id = ++sites.stack_count;
        *stack = (Stack){.next = *bucket, .id = id, .depth = depth};
        memcpy(stack->frames, frames, depth * sizeof *frames);
        text_append(&sites.innermost_frames, frames, sizeof *frames);
        record_stack_locked(stack);
        atomic_set_pointer(bucket, stack);
    }
    os_unlock(&sites.lock);
    if (!id)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return id;
}

static uint32_t depth_with_room(void) {
    uint64_t room = capture_header->history_limit / SHARE_OF_HISTORY;
    room = room < LEAST_ROOM ? LEAST_ROOM : room > MOST_ROOM ? MOST_ROOM : room;
    uint32_t used = atomic_get32(&sites.recorded_bytes);
    return used < room ? CAPTURE_MAX_STACK_DEPTH : used < room + room / 2 ? SHORT_DEPTH : 1;
}

static uint32_t intern_stack(const ReturnAddress *const *frames, uint32_t depth) {
    for (;; depth = depth > SHORT_DEPTH ? SHORT_DEPTH : 1) {
        Stack **bucket = bucket_of(frames, depth);
        uint32_t id = find_stack(bucket, frames, depth);
        if (id)
            return id;
        if (depth <= depth_with_room())
            return add_stack(bucket, frames, depth);
        if (!(atomic_get32(&capture_header->faults) & CAPTURE_FAULT_STACKS_CUT))
            capture_note_fault(CAPTURE_FAULT_STACKS_CUT);
    }
}

typedef struct Walk {
    CallPathKey key;
    bool is_past_caller; /* the frames before it are our own */
    uint32_t depth, skipped;
    CheckedModules checked;
    const ReturnAddress *frames[CAPTURE_MAX_STACK_DEPTH];
} Walk;

/* NULL if the walk ends with this frame, or before it. */
static inline const ReturnAddress *take_frame(Walk *walk, uintptr_t address) {
    bool is_trusted = !walk->is_past_caller || !OS_HAS_UNWINDER;
    walk->is_past_caller |= address == (uintptr_t)walk->key.caller;
    const ReturnAddress *frame = return_address_find(address, is_trusted, &walk->checked);
    if (!frame || !(is_trusted || frame->follows_call))
        return NULL;
    if (walk->depth == 0 && (!walk->is_past_caller || frame->module->is_looked_past))
        return ++walk->skipped < MOST_FRAMES_SKIPPED ? frame : NULL;
    walk->frames[walk->depth++] = frame;
    return walk->depth < walk->key.depth && !frame->module->os.ends_stack ? frame : NULL;
}

static bool visit_frame(const void *address, void *walk) {
    return take_frame(walk, (uintptr_t)address) != NULL;
}

/* Wrong tables often lead to a pointer into the stack, and the bytes before that may happen to read
 * as a call. `stack_end` is 0 if it is not known. */
static bool points_into_stack(const OsUnwinder *unwinder, uintptr_t first_sp, uintptr_t stack_end) {
    uintptr_t end = stack_end ? stack_end : unwinder->sp + SURELY_STACK;
    return unwinder->pc >= first_sp && unwinder->pc < end;
}

static OS_NOINLINE uint32_t identify_by_unwinding(SiteCache *cache, CallPathKey key,
                                                  const OsRegisters *registers) {
    Walk walk = {.key = key};
    if (!OS_HAS_UNWINDER) {
        os_stack_walk(visit_frame, &walk);
    } else if (cache->paths || (cache->paths = calloc(1, sizeof *cache->paths))) {
        OsUnwinder *unwinder = &cache->paths->unwinder;
        uintptr_t stack_end = os_stack_end(&cache->stack, registers->sp);
        os_unwind_start(unwinder, registers, stack_end);
        const ReturnAddress *frame;
        do
            frame = take_frame(&walk, unwinder->pc);
        while (frame && os_unwind_step(unwinder, frame->rule) &&
               !points_into_stack(unwinder, registers->sp, stack_end));
    } else {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    }
    /* The call has returned already, or the stack ended before the program's code began. */
    if (walk.depth == 0) {
        walk.frames[0] = return_address_find((uintptr_t)key.caller, true, &walk.checked);
        if (!walk.frames[0])
            return 0;
        walk.depth = 1;
    }
    uint32_t id = walk.depth ? intern_stack(walk.frames, walk.depth) : 0;
    if (id && cache->paths)
        call_paths_add(cache->paths, key, &walk.checked, id);
    return id;
}

/* Every remembered path starts at this one copy of the function. */
OS_NOINLINE uint32_t sites_identify(SiteCache *cache, const void *caller) {
    if (!caller)
        return 0;
    OsRegisters now;
    OS_READ_REGISTERS(&now);
    bool is_deep = atomic_get32(&capture_header->options) & CAPTURE_OPTION_STACKS;
    CallPathKey key = {.caller = caller,
                       .depth = is_deep ? CAPTURE_MAX_STACK_DEPTH : DEFAULT_DEPTH};
    uint32_t id = cache->paths ? call_paths_find(cache->paths, key, now.sp, now.fp,
                                                 os_stack_end(&cache->stack, now.sp))
                               : 0;
    /* The pointer also keeps this frame on the stack. */
    return id ? id : identify_by_unwinding(cache, key, &now);
}

bool sites_describe(uint32_t id, Text *text) {
    const ReturnAddress *frame = NULL;
    os_lock(&sites.lock);
    if (id > 0 && id <= sites.innermost_frames.length / sizeof frame)
        memcpy(&frame, sites.innermost_frames.bytes + (id - 1) * sizeof frame, sizeof frame);
    os_unlock(&sites.lock);
    if (!frame || frame->module->os.is_anonymous)
        return false;
    text_printf(text, "%s+0x%zx", path_base_name(frame->module->path),
                (size_t)(frame->address - frame->module->os.base));
    return true;
}
