#include "d3d/gpu/lists12.h"

enum {
    PASS_SUSPENDS = 2,
    PASS_RESUMES = 4,
    /* These mean the same at a pass's beginning and at its ending. */
    ACCESS_PRESERVE = 1,
    ACCESS_NONE = 3,
    FIRST_LOCAL_ACCESS = 4, /* The target stays in tile memory for the next pass. */
};

typedef struct List12 {
    Extension extension;
    MarkPool *pool;
    Marks *marks;
    D3D12_COMMAND_LIST_TYPE type;
    bool is_closed, is_in_pass, is_predicated, is_protected;
    bool leads_to_next_pass; /* Nothing may come between the latest pass and the next. */
} List12;

static List12 *state_of(const Tracked *list) {
    return list && list->type == TYPE_ID3D12GraphicsCommandList
               ? (List12 *)list->extensions[EXTENSION_GPU]
               : NULL;
}

static void destroy(Extension *extension) {
    List12 *state = (List12 *)extension;
    marks_drop(state->marks);
    mark_pool_drop(state->pool);
    free(state);
}

void list12_attach(Tracked *list) {
    if (!gpu_has_option(list->device, CAPTURE_OPTION_GPU_TIME | CAPTURE_OPTION_BREADCRUMBS))
        return;
    List12 *state = malloc(sizeof *state);
    MarkPool *pool = state ? mark_pool_hold(list->device->gpu) : NULL;
    if (!pool) {
        free(state);
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return;
    }
    *state = (List12){
        .extension = {destroy},
        .pool = pool,
        .type = ID3D12GraphicsCommandList_GetType((ID3D12GraphicsCommandList *)list->self)};
    list->extensions[EXTENSION_GPU] = &state->extension;
}

static uint8_t untimed_now(const List12 *state) {
    if (state->type == D3D12_COMMAND_LIST_TYPE_BUNDLE)
        return CAPTURE_UNTIMED_NESTED;
    if (state->is_closed)
        return CAPTURE_UNTIMED_NO_RESULT;
    if (state->is_protected)
        return CAPTURE_UNTIMED_PROTECTED;
    return state->leads_to_next_pass && !state->is_in_pass ? CAPTURE_UNTIMED_SUSPENDED : TIMED;
}

void list12_mark(Tracked *list, bool is_from_bundle) {
    List12 *state = state_of(list);
    if (!state || !list->labels.count ||
        (!state->marks && !(state->marks = marks_make(state->pool))))
        return;
    /* A closed list may be running, and its submissions read the marks. */
    if (state->is_closed && atomic_get32(&state->marks->references) > 1)
        return;
    MarkPlace place = {.list = list->self,
                       .type = state->type,
                       .untimed = is_from_bundle ? CAPTURE_UNTIMED_NESTED : untimed_now(state),
                       .forbids_copies = state->is_in_pass || state->is_predicated};
    for (size_t i = state->marks->list.count; i < list->labels.count; i++)
        marks_add(state->marks, &place);
}

void list12_note_reset(Tracked *list) {
    List12 *state = state_of(list);
    if (!state)
        return;
    marks_drop(state->marks);
    *state = (List12){.extension = state->extension, .pool = state->pool, .type = state->type};
}

void list12_note_closed(Tracked *list) {
    if (state_of(list))
        state_of(list)->is_closed = true;
}

Marks *list12_marks(const Tracked *list) {
    const List12 *state = state_of(list);
    return state && state->marks && state->marks->list.count == list->labels.count ? state->marks
                                                                                   : NULL;
}

/* Returns whether the target stays in tile memory after the pass. */
static bool rewrite_access(PassBeginning *beginning, PassEnding *ending, UINT32 flags) {
    if (flags & PASS_RESUMES && beginning->type != ACCESS_NONE)
        beginning->type = ACCESS_PRESERVE;
    if (flags & PASS_SUSPENDS && ending->type != ACCESS_NONE)
        ending->type = ACCESS_PRESERVE;
    return ending->type >= FIRST_LOCAL_ACCESS;
}

/* No query or write may come between a suspended pass and its resumption, and a list does not say
 * at its start whether it will resume one. So each part becomes a pass of its own, which preserves
 * its targets where it joins the next. What is drawn stays the same. */
uintptr_t list12_begin_pass(Tracked *list, const Call *call) {
    List12 *state = state_of(list);
    UINT count = (UINT)call->words[1];
    const PassTarget *given = call_pointer(call, 2);
    if (!state || count > D3D12_SIMULTANEOUS_RENDER_TARGET_COUNT || (count && !given))
        return call_original(call);
    UINT32 flags = (UINT32)call->words[4];
    PassTarget targets[D3D12_SIMULTANEOUS_RENDER_TARGET_COUNT];
    PassDepthStencil depth;
    uintptr_t words[] = {call->words[0], count, given ? (uintptr_t)targets : 0,
                         call->words[3] ? (uintptr_t)&depth : 0,
                         flags & ~(UINT32)(PASS_SUSPENDS | PASS_RESUMES)};
    state->is_in_pass = true;
    state->leads_to_next_pass = false;
    for (UINT i = 0; i < count; i++) {
        targets[i] = given[i];
        state->leads_to_next_pass |=
            rewrite_access(&targets[i].beginning, &targets[i].ending, flags);
    }
    if (call->words[3])
        depth = *(const PassDepthStencil *)call_pointer(call, 3);
    for (size_t i = 0; call->words[3] && i < 2; i++)
        state->leads_to_next_pass |= rewrite_access(&depth.beginnings[i], &depth.endings[i], flags);
    Call rewritten = *call;
    rewritten.words = words;
    return call_original(flags & (PASS_SUSPENDS | PASS_RESUMES) ? &rewritten : call);
}

uintptr_t list12_end_pass(Tracked *list, const Call *call) {
    if (state_of(list))
        state_of(list)->is_in_pass = false;
    return call_original(call);
}

/* A predicate may skip a copy, and with it a breadcrumb. */
static uintptr_t on_set_predication(const Call *call) {
    List12 *state = state_of(tracked_find(call_pointer(call, 0), FAMILY_CHILD12));
    if (state)
        state->is_predicated = call_pointer(call, 1) != NULL;
    return call_original(call);
}

static uintptr_t on_set_session(const Call *call) {
    List12 *state = state_of(tracked_find(call_pointer(call, 0), FAMILY_CHILD12));
    if (state)
        state->is_protected = call_pointer(call, 1) != NULL;
    return call_original(call);
}

void list12_hook(const Tracked *list) {
    static const Method first[] = {
        {SLOT(ID3D12GraphicsCommandList, SetPredication), 3 + WORDS_64, on_set_predication}, {0}};
    static const Method third[] = {LATER_ENTRY(ID3D12GraphicsCommandList3,
                                               SetProtectedResourceSession, 67, 2, on_set_session,
                                               0),
                                   {0}};
    if (!state_of(list))
        return;
    thunks_patch(list->self, first);
    thunks_patch(com_as(list->self, &later_ID3D12GraphicsCommandList3), third);
}
