#include "analysis/frames/call_causes.h"
#include "analysis/groups.h"

typedef LIST_OF(const CallPart *) PartList;

/* Calls that may become one cause. */
typedef struct Sum {
    PartList parts;
    uint64_t ns, usual_ns;
} Sum;

static int compare_parts(const void *left, const void *right) {
    const CallPart *a = *(const CallPart *const *)left;
    const CallPart *b = *(const CallPart *const *)right;
    if (call_site_key(a) != call_site_key(b))
        return COMPARE(call_site_key(a), call_site_key(b));
    return a->object != b->object ? COMPARE(a->object, b->object) : COMPARE(a, b);
}

/* Adds the name of the part's object to the pattern of the others. */
static void add_name(const CauseSearch *search, const CallPart *part, Group *names) {
    Process *process = search->parts->times->process;
    const Interned *text = &search->parts->texts.keys.items[part->name];
    Call call = {.facts = {.object = part->object},
                 .name = {.data = text->length ? text->text : NULL, .size = text->length},
                 .name_is_cut = text->number};
    bool is_inferred;
    Bytes name = call_object_name(process, &call, &is_inferred);
    if (!name.data)
        return;
    Object *named = arena_take(search->arena, sizeof *named);
    *named = (Object){.process = process};
    *(is_inferred ? &named->inferred_name : &named->name) =
        arena_copy(search->arena, name.data, name.size);
    group_add(names, named, search->arena);
}

static Cause make_cause(const CauseSearch *search, const Sum *sum) {
    const CallPart *first = sum->parts.items[0];
    const Interned *thread = &search->parts->texts.keys.items[first->thread];
    Cause cause = {.kind = first->kind,
                   .ns = sum->ns,
                   .usual_ns = sum->usual_ns,
                   .type = search->parts->times->process->types[first->type].name,
                   .object = first->object,
                   .stack = first->stack,
                   .thread = (uint32_t)thread->number,
                   .thread_name = arena_copy(search->arena, thread->text, thread->length)};
    Group names = {0};
    for (size_t i = 0; i < sum->parts.count; i++) {
        const CallPart *part = sum->parts.items[i];
        bool creates = part->kind <= CAPTURE_CALL_ALLOCATION;
        cause.call_count += part->call_count;
        if (creates || !i || part->object != sum->parts.items[i - 1]->object)
            cause.object_count += (uint64_t)part->object_count * (creates ? part->call_count : 1);
        /* A record of several calls has the flags of only one. */
        cause.cache_hits += (part->flags & CAPTURE_CALL_CACHE_HIT) != 0;
        cause.cache_misses += (part->flags & CAPTURE_CALL_CACHE_MISS) != 0;
        cause.has_timed_out |= (part->flags & CAPTURE_CALL_TIMED_OUT) != 0;
        cause.type = part->type == first->type ? cause.type : NULL;
        cause.stack = part->stack == first->stack ? cause.stack : 0;
        add_name(search, part, &names);
    }
    cause.object = cause.object_count == 1 ? cause.object : 0;
    /* One name must not stand for objects that have none. */
    if (names.pattern && names.count == sum->parts.count && strcmp(names.pattern, "*") != 0) {
        cause.name = names.pattern;
        cause.is_inferred = names.is_inferred;
    }
    return cause;
}

static void clear(Sum *sum) {
    sum->parts.count = 0;
    sum->ns = sum->usual_ns = 0;
}

/* Makes a cause of the sum if it is worth one, or else adds it to `rest`, which may be NULL. */
static void settle(const CauseSearch *search, Sum *sum, Sum *rest, CauseList *causes) {
    if (sum->parts.count && excess_over(sum->ns, sum->usual_ns) >= search->least_ns) {
        Cause cause = make_cause(search, sum);
        *LIST_PUSH(*causes) = cause;
    } else if (rest) {
        for (size_t i = 0; i < sum->parts.count; i++)
            *LIST_PUSH(rest->parts) = sum->parts.items[i];
        rest->ns += sum->ns;
        rest->usual_ns += sum->usual_ns;
    }
    clear(sum);
}

static bool is_last_of_object(const PartList *list, size_t at) {
    return at + 1 == list->count || list->items[at + 1]->object != list->items[at]->object;
}

/* A site's objects change from frame to frame, so they share its usual time equally. */
static void settle_site(const CauseSearch *search, const PartList *list, Sum *kind,
                        CauseList *causes) {
    uint64_t usual = baseline_of_site(search->baseline, list->items[0]);
    uint64_t total = 0;
    uint64_t objects = 0;
    for (size_t i = 0; i < list->count; i++) {
        total += list->items[i]->ns;
        objects += is_last_of_object(list, i);
    }
    if (total <= usual || !objects)
        return;
    Sum site = {0};
    Sum object = {0};
    for (size_t i = 0; i < list->count; i++) {
        *LIST_PUSH(object.parts) = list->items[i];
        object.ns += list->items[i]->ns;
        object.usual_ns = usual / objects;
        if (is_last_of_object(list, i))
            settle(search, &object, &site, causes);
    }
    settle(search, &site, kind, causes);
    free(site.parts.items);
    free(object.parts.items);
}

void call_causes_find(const CauseSearch *search, ThreadRole role, CauseList *causes) {
    const FrameParts *parts = search->parts;
    PartList all = {0};
    for (uint32_t at = parts->first_calls[search->index]; at; at = parts->calls.items[at - 1].next)
        if (parts->calls.items[at - 1].role == role)
            *LIST_PUSH(all) = &parts->calls.items[at - 1];
    LIST_SORT(all, compare_parts);
    Sum kind = {0};
    for (size_t first = 0, end = 1; first < all.count; end++) {
        if (end < all.count && call_site_key(all.items[end]) == call_site_key(all.items[first]))
            continue;
        settle_site(search, &(PartList){.items = all.items + first, .count = end - first}, &kind,
                    causes);
        if (end == all.count || all.items[end]->kind != all.items[first]->kind)
            settle(search, &kind, NULL, causes);
        first = end;
    }
    free(kind.parts.items);
    free(all.items);
}
