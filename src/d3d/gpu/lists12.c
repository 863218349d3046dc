#include "d3d/gpu/lists12.h"

enum {
    PASS_SUSPENDS = 2,
    PASS_RESUMES = 4,
    /* From here on, an access keeps the target in tile memory from one pass to the next. */
    FIRST_LOCAL_ACCESS = 4,
};

typedef struct List12 {
    Extension extension;
    MarkPool *pool;
    Marks *marks;
    D3D12_COMMAND_LIST_TYPE type;
    bool has_passes;
    bool is_closed, is_in_pass, is_predicated, is_protected;
    bool may_resume;         /* It has no work yet, so its labels wait for their marks. */
    bool leads_to_next_pass; /* Nothing may come between the latest pass and the next. */
    Mark end_of_pass;        /* The last thing in that pass. */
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
    state->has_passes = state->may_resume = state->type == D3D12_COMMAND_LIST_TYPE_DIRECT &&
                                            com_as(list->self, &later_ID3D12GraphicsCommandList4);
    list->extensions[EXTENSION_GPU] = &state->extension;
}

static uint8_t untimed_now(const List12 *state) {
    if (state->type == D3D12_COMMAND_LIST_TYPE_BUNDLE)
        return CAPTURE_UNTIMED_NESTED;
    if (state->is_closed)
        return CAPTURE_UNTIMED_NO_RESULT;
    return state->is_protected ? CAPTURE_UNTIMED_PROTECTED : TIMED;
}

static bool has_marks(List12 *state) {
    return state->marks || (state->marks = marks_make(state->pool));
}

static Mark write_mark(const Tracked *list, List12 *state) {
    if (state->leads_to_next_pass && !state->is_in_pass && !state->is_closed)
        return state->end_of_pass;
    return marks_write(state->marks,
                       &(MarkPlace){.list = list->self,
                                    .type = state->type,
                                    .untimed = untimed_now(state),
                                    .forbids_copies = state->is_in_pass || state->is_predicated});
}

void list12_mark(Tracked *list, bool is_from_bundle) {
    List12 *state = state_of(list);
    if (!state || state->may_resume || !list->labels.count || !has_marks(state))
        return;
    /* A closed list may be running, and its submissions read the marks. */
    if (state->is_closed && atomic_get32(&state->marks->references) > 1)
        return;
    for (size_t i = state->marks->list.count; i < list->labels.count; i++)
        marks_add(state->marks, is_from_bundle ? (Mark){.untimed = CAPTURE_UNTIMED_NESTED}
                                               : write_mark(list, state));
}

bool list12_needs_work_hooks(const Tracked *list) {
    return state_of(list) && com_as(list->self, &later_ID3D12GraphicsCommandList4);
}

void list12_before_work(Tracked *list) {
    List12 *state = state_of(list);
    if (!state || !state->may_resume)
        return;
    state->may_resume = false;
    list12_mark(list, false);
}

void list12_note_reset(Tracked *list) {
    List12 *state = state_of(list);
    if (!state)
        return;
    marks_drop(state->marks);
    *state = (List12){.extension = state->extension,
                      .pool = state->pool,
                      .type = state->type,
                      .has_passes = state->has_passes,
                      .may_resume = state->has_passes};
}

/* The list after one that suspends a pass must resume it, so this one is not that list. */
void list12_before_close(Tracked *list) {
    list12_before_work(list);
    if (state_of(list))
        state_of(list)->is_closed = true;
}

Marks *list12_marks(const Tracked *list) {
    const List12 *state = state_of(list);
    return state && state->marks && state->marks->list.count == list->labels.count ? state->marks
                                                                                   : NULL;
}

/* Whether nothing may come between a pass and the one before it, and the one after it. */
typedef struct PassLinks {
    bool follows, leads;
} PassLinks;

static void note_accesses(PassLinks *links, const PassBeginning *first, const PassEnding *last) {
    links->follows |= first->type >= FIRST_LOCAL_ACCESS;
    links->leads |= last->type >= FIRST_LOCAL_ACCESS;
}

static PassLinks links_of(const Call *call) {
    const PassTarget *targets = call_pointer(call, 2);
    const PassDepthStencil *depth = call_pointer(call, 3);
    PassLinks links = {.follows = call->words[4] & PASS_RESUMES,
                       .leads = call->words[4] & PASS_SUSPENDS};
    for (UINT i = 0;
         targets && i < (UINT)call->words[1] && i < D3D12_SIMULTANEOUS_RENDER_TARGET_COUNT; i++)
        note_accesses(&links, &targets[i].beginning, &targets[i].ending);
    for (size_t i = 0; depth && i < 2; i++)
        note_accesses(&links, &depth->beginnings[i], &depth->endings[i]);
    return links;
}

uintptr_t list12_begin_pass(Tracked *list, const Call *call) {
    List12 *state = state_of(list);
    if (!state)
        return call_original(call);
    PassLinks links = links_of(call);
    if (!links.follows)
        list12_before_work(list);
    uintptr_t result = call_original(call);
    state->is_in_pass = true;
    state->leads_to_next_pass = links.leads;
    list12_before_work(list);
    return result;
}

uintptr_t list12_end_pass(Tracked *list, const Call *call) {
    List12 *state = state_of(list);
    if (state && state->is_in_pass && state->leads_to_next_pass)
        state->end_of_pass = has_marks(state) ? write_mark(list, state)
                                              : (Mark){.untimed = CAPTURE_UNTIMED_SUSPENDED};
    if (state)
        state->is_in_pass = false;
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
