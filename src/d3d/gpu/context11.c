#include "d3d/gpu/context11.h"
#include "d3d/gpu/batches11.h"
#include "progress/in_flight.h"

enum {
    LONGEST_BATCH = 4096,
    MOST_UNREAD_BATCHES = 1024,
    DRAIN_POLL_US = 500,
};

static const uint64_t drain_ns = 2000000000;
static const uint64_t label_patience_ns = 2000000000;
static const uint64_t exit_patience_ns = 200000000;

typedef struct Context11 {
    GpuQueue base;
    ID3D10Multithread *protection; /* It is NULL unless threads may share the context. */
    OsLock lock;
    /* A thread is using the rest, and may be inside Direct3D. It does not hold the lock. */
    bool is_calling;
    uint32_t has_outside_caller; /* That thread is there for a call that names no context. */
    uint32_t first_thread;       /* The first that has been seen to use the context, or 0. */
    bool has_several_threads;
    bool is_over;
    bool is_executing; /* The program's ExecuteCommandList has not returned. */
    ID3D11DeviceContext4 *signaller;
    ID3D11Fence *fence;
    uint64_t fence_value; /* of the open batch */
    bool is_open;
    Batch11 open;
    uint64_t stamped_ns; /* When the latest timestamp was recorded. */
    LIST_OF(Batch11) unread;
} Context11;

static Context11 *state_of(const Tracked *context) {
    return context && context->type == TYPE_ID3D11DeviceContext ? (Context11 *)gpu_queue_of(context)
                                                                : NULL;
}

static ID3D11DeviceContext *self_of(const Context11 *state) {
    return state->base.tracked->self;
}

/* The right to use a context's state.
 *
 * Direct3D may run the program's code inside any call, as when it releases private data. That code
 * may use the context, or wait for a thread that does. So nobody waits without limit for a thread
 * of ours that is inside Direct3D: whoever finds one there gets no turn, and its work is not
 * followed. Only the context's own lock is waited for, which is recursive, and which the program's
 * call takes anyway. */
typedef struct Turn {
    Context11 *state; /* It is NULL if the thread has no turn. */
    ID3D10Multithread *protection;
    bool may_call; /* Without this the lock is held, and Direct3D must not be called. */
} Turn;

static bool is_only_thread_locked(const Context11 *state) {
    return state->first_thread == os_thread_id() && !state->has_several_threads;
}

/* The thread is about to use the context or to take its lock. A label of another thread may have
 * just found that it is alone, and goes first: the program does not expect such a call to wait for
 * that lock. No later label finds so, and so this waits at most once. */
static void note_thread(Context11 *state) {
    uint32_t thread = os_thread_id();
    if (atomic_get32(&state->first_thread) == thread)
        return;
    os_lock(&state->lock);
    if (state->first_thread)
        state->has_several_threads = true;
    else
        atomic_set32(&state->first_thread, thread);
    os_unlock(&state->lock);
    if (!atomic_get32(&state->has_outside_caller))
        return;
    uint64_t deadline = os_monotonic_ns() + label_patience_ns;
    while (atomic_get32(&state->has_outside_caller) && os_monotonic_ns() < deadline)
        os_sleep_us(DRAIN_POLL_US);
    atomic_set32(&state->has_outside_caller, false);
}

static Turn enter_context(Context11 *state) {
    Turn turn = {.protection = atomic_get_pointer(&state->protection), .may_call = true};
    if (turn.protection)
        ID3D10Multithread_Enter(turn.protection);
    return turn;
}

static Turn begin_calling_turn(Context11 *state) {
    note_thread(state);
    Turn turn = enter_context(state);
    os_lock(&state->lock);
    turn.state = state->is_calling ? NULL : state;
    state->is_calling = true;
    os_unlock(&state->lock);
    return turn;
}

/* For a call that the program does not make to the context. Its thread may not have the right to
 * use that, and may hold a lock for which the context's user waits. Nor need it hold a reference,
 * so it calls Direct3D only while our own objects keep the device. */
static Turn begin_outside_turn(Context11 *state) {
    os_lock(&state->lock);
    if (state->is_calling) {
        os_unlock(&state->lock);
        return (Turn){0};
    }
    if (!is_only_thread_locked(state) || state->is_over ||
        !atomic_get32(&state->base.gpu->device->own_references))
        return (Turn){.state = state};
    state->is_calling = true;
    atomic_set32(&state->has_outside_caller, true);
    os_unlock(&state->lock);
    Turn turn = enter_context(state);
    turn.state = state;
    return turn;
}

static void end_turn(Turn turn) {
    if (turn.state && turn.may_call) {
        os_lock(&turn.state->lock);
        turn.state->is_calling = false;
    }
    if (turn.state)
        os_unlock(&turn.state->lock);
    if (turn.protection)
        ID3D10Multithread_Leave(turn.protection);
}

/* Once the turn has ended, the thread that releases the device may destroy it, lock and all. */
static void end_outside_turn(Context11 *state, Turn turn) {
    end_turn((Turn){.protection = turn.protection});
    turn.protection = NULL;
    end_turn(turn);
    if (!turn.may_call)
        return;
    atomic_set32(&state->has_outside_caller, false);
    /* The last Release may have come meanwhile, and found the device still in use. */
    device_end_if_unused(state->base.gpu->device);
}

static void read_batches(Context11 *state) {
    size_t count = 0;
    while (count < state->unread.count &&
           batch11_read(&state->unread.items[count], state->base.gpu, self_of(state)))
        count++;
    state->unread.count -= count;
    if (count)
        memmove(state->unread.items, state->unread.items + count,
                state->unread.count * sizeof(Batch11));
}

static void read_patiently(Context11 *state, uint64_t patience_ns) {
    uint64_t deadline = os_monotonic_ns() + patience_ns;
    for (read_batches(state); state->unread.count && os_monotonic_ns() < deadline;
         read_batches(state))
        os_sleep_us(DRAIN_POLL_US);
}

static ID3D11Query *write_timestamp(Context11 *state) {
    ID3D11Query *query = query_take(state->base.gpu, D3D11_QUERY_TIMESTAMP);
    if (query) {
        state->stamped_ns = os_monotonic_ns();
        ID3D11DeviceContext_End(self_of(state), (ID3D11Asynchronous *)query);
    }
    return query;
}

static void start_timing(Context11 *state) {
    GpuDevice *gpu = state->base.gpu;
    Batch11 *batch = &state->open;
    if (!(gpu->options & CAPTURE_OPTION_GPU_TIME) || batch->disjoint ||
        !(batch->disjoint = query_take(gpu, D3D11_QUERY_TIMESTAMP_DISJOINT)))
        return;
    ID3D11DeviceContext_Begin(self_of(state), (ID3D11Asynchronous *)batch->disjoint);
    batch->start = write_timestamp(state);
}

static void make_fence(Context11 *state) {
    /* mingw-w64 has an outdated D3D11_FENCE_FLAG_NONE of 1, which DXVK complains of. */
    const D3D11_FENCE_FLAG no_flags = (D3D11_FENCE_FLAG)0;
    GpuDevice *gpu = state->base.gpu;
    ID3D11Device5 *device = com_as(gpu->self, &IID_ID3D11Device5);
    state->signaller = com_as(self_of(state), &IID_ID3D11DeviceContext4);
    if (device && state->signaller &&
        own_object_count(gpu, ID3D11Device5_CreateFence(device, 0, no_flags, &IID_ID3D11Fence,
                                                        (void **)&state->fence)))
        return;
    state->fence = NULL;
    gpu_device_drop_hang_timeout(gpu, "the device makes no fence");
}

/* Nothing is made before the context is used, so a device that only creates objects costs nothing.
 */
static bool open_batch(Context11 *state) {
    GpuDevice *gpu = state->base.gpu;
    QueueState *queue = &state->base.base;
    if (state->is_open)
        return true;
    if (!queue->device && !state->is_over) {
        state->is_over = !gpu_device_add_queue(gpu, queue, &backend_11);
        if (!state->is_over && gpu->options & CAPTURE_OPTION_HANG_TIMEOUT)
            make_fence(state);
    }
    if (state->is_over || atomic_get32(&queue->device->is_lost) ||
        state->unread.count >= MOST_UNREAD_BATCHES || !LIST_RESERVE(state->unread, 1))
        return false;
    state->open = (Batch11){0};
    state->fence_value++;
    state->is_open = true;
    return true;
}

/* What the program gives the context at once. The labels may be NULL. */
typedef struct Work {
    const Tracked *source;
    const LabelList *labels;
    bool may_call;        /* The thread may call the context. */
    ListQueries *queries; /* Of a command list. Its submission takes this reference. */
    uint32_t run;
} Work;

/* Returns TIMED if the work may have a timestamp. One that is written inside ExecuteCommandList may
 * come before the list's work or after it, and so would take that work's time. */
static uint8_t why_untimed(const Context11 *state, Work work) {
    if (work.may_call)
        return state->is_executing ? CAPTURE_UNTIMED_NESTED : TIMED;
    /* On such a device no object of ours lets even the only thread's label call. */
    return queries_why_none(state->base.gpu) == CAPTURE_UNTIMED_NO_TIMESTAMPS
               ? CAPTURE_UNTIMED_NO_TIMESTAMPS
               : CAPTURE_UNTIMED_OTHER_THREAD;
}

static Submission11 *add_to_batch(Context11 *state, Work work) {
    QueueState *queue = &state->base.base;
    Submission11 *submission = (Submission11 *)submission_take_spare(queue);
    if (!submission && !(submission = calloc(1, sizeof *submission)))
        return NULL;
    Submission *base = &submission->base.base;
    submission_reset(base, queue);
    LIST_CLEAR(submission->labels);
    submission->is_read = false;
    submission->fence = state->fence;
    submission->fence_value = state->fence_value;
    base->has_breadcrumbs = state->fence != NULL;
    base->label_count = work.labels ? work.labels->count : 0;
    base->untimed = why_untimed(state, work);
    bool is_timed = base->untimed == TIMED;
    /* A command list has run by now, so it is too late for its batch to start. */
    if (is_timed && work.source == state->base.tracked)
        start_timing(state);
    base->recorded_ns = state->stamped_ns;
    submission->query = is_timed && state->open.start ? write_timestamp(state) : NULL;
    if (is_timed)
        base->untimed =
            submission->query ? CAPTURE_UNTIMED_NO_RESULT : queries_why_none(state->base.gpu);
    submission->list = work.queries;
    submission->run = work.run;

    Batch11 *batch = &state->open;
    /* The fence tells only of the whole batch, so the GPU may be stuck at any of its submissions.
     */
    base->shares_fence = true;
    if (batch->last)
        batch->last->base.base.next = base;
    else
        batch->unread = submission;
    batch->last = submission;
    batch->count++;
    return submission;
}

/* `state` is NULL for a context that is not followed, and for a thread that has no turn. */
static void submit(const Tracked *context, Context11 *state, Work work) {
    bool is_open = state && (work.may_call || state->base.base.device) && open_batch(state);
    Submission11 *submission = is_open ? add_to_batch(state, work) : NULL;
    if (!submission)
        list_queries_drop(work.queries);
    TrackedQueue *queue = context->queue;
    submission_begin(queue);
    if (state_of(context) && !submission)
        in_flight_note_gap(&state_of(context)->base.base);
    queue->event.flags = work.source == context ? CAPTURE_EVENT_IMMEDIATE : 0;
    if (submission)
        gpu_submission_take_waits(&submission->base);
    if (work.labels)
        submission_add_commands(queue, object_id(work.source->object), work.labels);
    if (submission)
        in_flight_copy_record(&submission->base.base, queue);
    submission_end(queue);
}

/* With a fence the batch is flushed, because work that has not reached the GPU is no stall. */
static void close_batch(Context11 *state) {
    const Tracked *context = state->base.tracked;
    if (!open_batch(state))
        return;
    submit(context, state, (Work){.source = context, .may_call = true});
    Batch11 batch = state->open;
    if (!batch.last)
        return;
    state->is_open = false;
    if (batch.disjoint)
        ID3D11DeviceContext_End(self_of(state), (ID3D11Asynchronous *)batch.disjoint);
    LIST_APPEND(state->unread, batch);
    Submission *first = &batch.unread->base.base;
    Submission *last = &batch.last->base.base;
    in_flight_begin(&state->base.base);
    in_flight_append(first, last);
    in_flight_make_ready(first);
    bool is_fenced =
        !state->fence ||
        SUCCEEDED(ID3D11DeviceContext4_Signal(state->signaller, state->fence, state->fence_value));
    if (state->fence)
        ID3D11DeviceContext_Flush(self_of(state));
    in_flight_note_accepted(last);
    in_flight_end(last, is_fenced ? SUBMIT_FENCED : SUBMIT_UNFENCED);
}

static void limit_batch(Context11 *state) {
    if (!state->is_open || state->is_executing || state->open.count < LONGEST_BATCH)
        return;
    close_batch(state);
    read_batches(state);
}

void context11_add_label(Tracked *context, const LabelList *label, bool names_no_context) {
    Context11 *state = state_of(context);
    Work work = {.source = context, .labels = label};
    if (!state) {
        submit(context, NULL, work);
        return;
    }
    Turn turn = names_no_context ? begin_outside_turn(state) : begin_calling_turn(state);
    work.may_call = turn.may_call;
    submit(context, turn.state, work);
    if (turn.state && turn.may_call)
        limit_batch(state);
    if (names_no_context)
        end_outside_turn(state, turn);
    else
        end_turn(turn);
}

uintptr_t context11_execute(Tracked *context, const Tracked *list, const Call *call) {
    Context11 *state = state_of(context);
    Work work = {.source = list, .labels = list ? &list->labels : NULL, .may_call = true};
    if (!state) {
        submit(context, NULL, work);
        return call_original(call);
    }
    Turn turn = begin_calling_turn(state);
    bool is_outermost = turn.state && !state->is_executing;
    if (is_outermost) {
        /* The list's queries may still hold the results of its last run. */
        read_batches(state);
        if (open_batch(state))
            start_timing(state);
        state->is_executing = true;
    }
    /* The run overwrites those results even if it is not followed. */
    if ((work.queries = list_queries_hold(list)))
        work.run = list_queries_note_run(work.queries);
    /* This call unbinds objects, whose destructors may have labels that need a turn. */
    end_turn((Turn){.state = turn.state, .may_call = true});
    uintptr_t result = call_original(call);
    Turn second = begin_calling_turn(state);
    if (is_outermost)
        state->is_executing = false;
    submit(context, second.state, work);
    if (second.state)
        limit_batch(state);
    end_turn(second);
    end_turn((Turn){.protection = turn.protection});
    return result;
}

/* A command list stays in the batch that was open when it began to run. */
void context11_before_flush(const Tracked *context, FlushCause cause) {
    Context11 *state = state_of(context);
    Turn turn = state ? begin_calling_turn(state) : (Turn){0};
    if (turn.state && !state->is_executing &&
        (cause == FLUSH_ASKED || (state->is_open && state->open.count) ||
         gpu_queue_has_waits(&state->base) ||
         (cause == FLUSH_FOR_READ && state->base.gpu->options & CAPTURE_OPTION_HANG_TIMEOUT)))
        close_batch(state);
    end_turn(turn);
}

/* The next batch starts at once, so that the work before its first label counts too. Before the
 * first batch one query is made, so that a label which names no context can be timed. */
void context11_after_flush(const Tracked *context) {
    Context11 *state = state_of(context);
    Turn turn = state ? begin_calling_turn(state) : (Turn){0};
    if (turn.state && !state->is_executing) {
        GpuDevice *gpu = state->base.gpu;
        read_batches(state);
        if (state->base.base.device && open_batch(state))
            start_timing(state);
        else if (!state->base.base.device && gpu->options & CAPTURE_OPTION_GPU_TIME)
            query_give_back(gpu, D3D11_QUERY_TIMESTAMP, query_take(gpu, D3D11_QUERY_TIMESTAMP));
    }
    end_turn(turn);
}

/* A shared context is left alone, since another thread may still be using it. */
void context11_read_at_exit(const Tracked *context) {
    Context11 *state = state_of(context);
    if (!state)
        return;
    os_lock(&state->lock);
    bool is_ours = is_only_thread_locked(state);
    os_unlock(&state->lock);
    Turn turn = is_ours ? begin_calling_turn(state) : (Turn){0};
    if (turn.state && !state->is_over)
        read_patiently(state, exit_patience_ns);
    end_turn(turn);
}

static void stop_following(Context11 *state) {
    QueueState *queue = &state->base.base;
    state->is_over = true;
    if (!queue->device)
        return;
    gpu_device_remove_queue(state->base.gpu, queue, false);
    for (Submission11 *at = state->is_open ? state->open.unread : NULL, *next; at; at = next) {
        next = (Submission11 *)at->base.base.next;
        submission_recycle(&at->base.base);
    }
    queue_state_free(queue, submission11_free);
    queue->device = NULL;
    state->is_open = false;
    LIST_FREE(state->unread);
}

static void release_own_objects(Device *device);

/* Returns no turn if a label has it. That label's thread then releases the objects. */
static Turn begin_last_turn(Context11 *state) {
    for (;;) {
        Turn turn = begin_calling_turn(state);
        if (turn.state)
            return turn;
        end_turn(turn);
        os_lock(&state->lock);
        bool is_handed_over = state->is_calling;
        if (is_handed_over)
            atomic_set_pointer(&state->base.gpu->device->release_own_objects, release_own_objects);
        os_unlock(&state->lock);
        if (is_handed_over)
            return (Turn){0};
    }
}

/* Only our objects still keep the device, so no thread can be using the context. One may still add
 * a label that names no context. At the exit such a thread may have been ended in the middle. */
static void release_own_objects(Device *device) {
    Context11 *state = state_of(device->immediate);
    bool is_exiting = os_other_threads_are_gone();
    Turn turn = is_exiting ? (Turn){0} : begin_last_turn(state);
    if (!turn.state && !is_exiting)
        return;
    ID3D11Fence *fence = state->fence;
    if (turn.state && state->base.base.device) {
        if (state->is_open && state->open.count)
            close_batch(state);
        if (state->unread.count)
            ID3D11DeviceContext_Flush(self_of(state));
        read_patiently(state, drain_ns);
    }
    stop_following(state);
    end_turn(turn);
    own_object_release(device->gpu, fence);
    queries_release_all(device->gpu);
}

static void destroy(Extension *extension) {
    Context11 *state = (Context11 *)(void *)((char *)extension - offsetof(GpuQueue, extension));
    atomic_set_pointer(&state->base.gpu->device->release_own_objects, NULL);
    stop_following(state);
    LIST_FREE(state->base.waits);
    free(state);
}

void context11_attach(Tracked *context) {
    if (!gpu_is_followed(context->device) || !context->queue)
        return;
    Context11 *state = malloc(sizeof *state);
    if (!state) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return;
    }
    *state =
        (Context11){.base = {.base = {.object = context->object, .clock = queue_clock_make(64, 1)},
                             .extension = {destroy},
                             .gpu = context->device->gpu,
                             .tracked = context}};
    context->extensions[EXTENSION_GPU] = &state->base.extension;
    context->device->release_own_objects = release_own_objects;
    context11_note_protection(context);
}

void context11_note_protection(const Tracked *context) {
    Context11 *state = state_of(context);
    ID3D10Multithread *found = state ? com_as(state->base.gpu->self, &IID_ID3D10Multithread) : NULL;
    if (found)
        atomic_set_pointer(&state->protection,
                           ID3D10Multithread_GetMultithreadProtected(found) ? found : NULL);
}

/* A thread that takes the context's lock uses the context, though no other hook may see it. */
static uintptr_t on_enter(const Call *call) {
    Tracked *context = tracked_hold_protected(call_pointer(call, 0));
    if (state_of(context))
        note_thread(state_of(context));
    tracked_drop(context);
    return call_original(call);
}

void context11_hook(const Tracked *context) {
    static const Method fourth[] = {
        {SLOT(ID3D11DeviceContext4, Wait), 2 + WORDS_64, on_queue_wait, FAMILY_CHILD}, {0}};
    static const Method multithread[] = {{SLOT(ID3D10Multithread, Enter), 1, on_enter}, {0}};
    if (!state_of(context))
        return;
    thunks_patch(com_as(context->self, &IID_ID3D11DeviceContext4), fourth);
    thunks_patch(com_as(context->self, &IID_ID3D10Multithread), multithread);
    thunks_patch(state_of(context)->protection, multithread);
}
