#include "analysis/memory/gaps.h"
#include "base/pattern.h"
#include "capture/format_memory.h"
#include "model/kinds.h"
#include "model/object.h"

/* What the capture cannot tell of an allocation's past. */
typedef struct Doubts {
    const char *unfollowed; /* why any allocation may have resources that are not known */
    uint64_t horizon;       /* Resources that left up to then may be missing. */
    uint64_t sparse_horizon;
} Doubts;

/* The bytes from `start` to the next piece's start. */
typedef struct Piece {
    uint64_t start;
    const Binding *last; /* NULL if no resource is known to have lain there */
    size_t next_empty;
} Piece;

static bool binds_in_its_own_way(const char *type) {
    static const char *const types[] = {"VkVideoSessionKHR", "VkAccelerationStructureNV",
                                        "VkTensorARM", "VkDataGraphPipelineSessionARM"};
    for (size_t i = 0; type && i < sizeof types / sizeof *types; i++)
        if (strcmp(type, types[i]) == 0)
            return true;
    return false;
}

static void note_sparse(Doubts *doubts, const Object *resource) {
    const CaptureHeader *header = &resource->process->header;
    CaptureSparse sparse = {0};
    object_attribute(resource, CAPTURE_BLOCK_SPARSE, &sparse, sizeof sparse);
    if (header->api != CAPTURE_API_VULKAN || header->version == 1 ||
        sparse.horizon_ticks == UINT64_MAX)
        doubts->unfollowed = "some sparse bindings were not followed";
    else if (sparse.horizon_ticks > doubts->sparse_horizon)
        doubts->sparse_horizon = sparse.horizon_ticks;
}

static Doubts find_doubts(const Process *process, uint64_t ticks) {
    Doubts doubts = {.horizon = process_horizon(process, CAPTURE_HISTORY_OBJECTS)};
    bool is_unfollowed[PROCESS_MAX_TYPES];
    for (size_t i = 0; i < PROCESS_MAX_TYPES; i++)
        is_unfollowed[i] = binds_in_its_own_way(process->types[i].name);
    for (size_t i = 0; i < process->objects.count; i++) {
        const Object *object = &process->objects.items[i];
        if (object->facts.created.ticks > ticks)
            continue;
        if (is_unfollowed[object->facts.type])
            doubts.unfollowed = "the bindings of video sessions and the like are not followed";
        if (object_has(object, CAPTURE_OBJECT_SPARSE))
            note_sparse(&doubts, object);
    }
    if (doubts.sparse_horizon > doubts.horizon)
        doubts.horizon = doubts.sparse_horizon;
    return doubts;
}

/* By allocation, and then the latest to leave first. */
static int compare_stays(const void *left, const void *right) {
    const Binding *a = left;
    const Binding *b = right;
    if (a->memory_id != b->memory_id)
        return COMPARE(a->memory_id, b->memory_id);
    if (a->unbound_ticks != b->unbound_ticks)
        return COMPARE(b->unbound_ticks, a->unbound_ticks);
    return COMPARE(a->resource->facts.id, b->resource->facts.id);
}

/* All bindings made by then. `unbound_ticks` is when each ended, or TICKS_END if it had not. */
static Bindings find_stays(const Process *process, uint64_t ticks) {
    Bindings stays = {0};
    for (size_t i = 0; i < process->objects.count; i++)
        bindings_add_ever(&stays, &process->objects.items[i]);
    size_t kept = 0;
    for (size_t i = 0; i < stays.count; i++) {
        Binding stay = stays.items[i];
        if (!stay.unbound_ticks || stay.unbound_ticks > ticks)
            stay.unbound_ticks =
                object_is_alive_at(stay.resource, ticks) ? TICKS_END : stay.resource->ended.ticks;
        if (stay.ticks <= ticks)
            stays.items[kept++] = stay;
    }
    stays.count = kept;
    LIST_SORT(stays, compare_stays);
    return stays;
}

static int compare_pieces(const void *left, const void *right) {
    return COMPARE(((const Piece *)left)->start, ((const Piece *)right)->start);
}

static size_t first_empty(Piece *pieces, size_t at) {
    while (pieces[at].next_empty != at)
        at = pieces[at].next_empty = pieces[pieces[at].next_empty].next_empty;
    return at;
}

/* Cuts an allocation wherever a stay starts or ends, and gives each piece to the first stay that
 * covers it. Returns the count of pieces; one more marks the end. */
static size_t cut_pieces(Piece *pieces, const Binding *stays, size_t count, uint64_t size) {
    size_t cuts = 2;
    pieces[1].start = size;
    for (size_t i = 0; i < count; i++) {
        uint64_t end = stays[i].offset + stays[i].size;
        pieces[cuts++].start = stays[i].offset < size ? stays[i].offset : size;
        pieces[cuts++].start = end < size ? end : size;
    }
    qsort(pieces, cuts, sizeof *pieces, compare_pieces);
    size_t last = 0;
    for (size_t i = 1; i < cuts; i++)
        if (pieces[i].start != pieces[last].start) {
            last++;
            pieces[last] = (Piece){.start = pieces[i].start, .next_empty = last};
        }
    for (const Binding *stay = stays; stay < stays + count; stay++) {
        const Piece *first =
            bsearch(&(Piece){.start = stay->offset}, pieces, last, sizeof *pieces, compare_pieces);
        for (size_t at = first ? first_empty(pieces, (size_t)(first - pieces)) : last;
             at < last && pieces[at].start < stay->offset + stay->size;
             at = first_empty(pieces, at)) {
            pieces[at].last = stay;
            pieces[at].next_empty = at + 1;
        }
    }
    return last;
}

/* Returns the bytes in which no resource is known to have lain. */
static uint64_t add_allocation(Gaps *gaps, const Object *memory, const Binding *stays,
                               size_t count) {
    Piece *pieces = must_allocate(2 * count + 2, sizeof *pieces);
    size_t piece_count = cut_pieces(pieces, stays, count, object_size(memory));
    uint64_t untouched = 0;
    uint64_t run = 0;
    for (size_t i = 0; i < piece_count; i++) {
        const Binding *last = pieces[i].last;
        uint64_t bytes = pieces[i + 1].start - pieces[i].start;
        run = last && last->unbound_ticks == TICKS_END ? 0 : run + bytes;
        gaps->largest_unbound = run > gaps->largest_unbound ? run : gaps->largest_unbound;
        untouched += last ? 0 : bytes;
        if (!last || !run)
            continue;
        gaps->freed += bytes;
        if (i == 0 || pieces[i - 1].last != last)
            *LIST_PUSH(gaps->list) = (Gap){.memory = memory,
                                           .last = last->resource,
                                           .offset = pieces[i].start,
                                           .freed_ticks = last->unbound_ticks};
        gaps->list.items[gaps->list.count - 1].bytes += bytes;
    }
    free(pieces);
    return untouched;
}

static int compare_gaps(const void *left, const void *right) {
    const Gap *a = left;
    const Gap *b = right;
    if (a->bytes != b->bytes)
        return COMPARE(b->bytes, a->bytes);
    if (a->memory != b->memory)
        return COMPARE(a->memory->facts.id, b->memory->facts.id);
    return COMPARE(a->offset, b->offset);
}

Gaps gaps_find(const MemoryReport *report, const Process *process, uint64_t ticks) {
    Gaps gaps = {0};
    Doubts doubts = find_doubts(process, ticks);
    Bindings stays = find_stays(process, ticks);
    IdMap first_stay = {0};
    for (size_t i = 0; i < stays.count; i++)
        id_map_add(&first_stay, stays.items[i].memory_id, i);
    for (size_t i = 0; i < report->allocations.count; i++) {
        const Object *memory = report->allocations.items[i];
        bool had_resources = memory_had_resources(memory);
        /* Before the horizon, a range that seems unbound may hold a resource that was dropped. */
        if (object_role(memory) != CAPTURE_ROLE_MEMORY || (had_resources && ticks < doubts.horizon))
            continue;
        size_t first = id_map_find(&first_stay, memory->facts.id);
        size_t end = first;
        while (end < stays.count && stays.items[end].memory_id == memory->facts.id)
            end++;
        const Binding none = {0};
        uint64_t untouched =
            add_allocation(&gaps, memory, end > first ? stays.items + first : &none, end - first);
        if (!doubts.unfollowed && !(had_resources && memory->facts.created.ticks < doubts.horizon))
            gaps.never_used += untouched;
    }
    uint64_t known = report->bound + gaps.never_used + gaps.freed;
    gaps.unknown = report->allocated > known ? report->allocated - known : 0;
    gaps.why_unknown = doubts.unfollowed ? doubts.unfollowed : "history no longer has its past";
    LIST_SORT(gaps.list, compare_gaps);
    id_map_free(&first_stay);
    free(stays.items);
    return gaps;
}

static int compare_groups(const void *left, const void *right) {
    const GapGroup *a = left;
    const GapGroup *b = right;
    return a->bytes != b->bytes ? COMPARE(b->bytes, a->bytes) : COMPARE(a->largest, b->largest);
}

GapGroups gaps_group(const Gaps *gaps) {
    GapGroups groups = {0};
    Interner keys = {0};
    Text key = {0};
    for (size_t i = 0; i < gaps->list.count; i++) {
        const Gap *gap = &gaps->list.items[i];
        const char *name = object_best_name(gap->last);
        const char *kind = object_kind(gap->last);
        text_clear(&key);
        text_printf(&key, "%s%c", kind ? kind : "", name ? '=' : '?');
        if (name)
            pattern_append(&key, (Bytes){.data = name, .size = strlen(name)});
        size_t index = intern(&keys, gap->last->facts.stack, must_string(&key), key.length);
        if (index >= groups.count)
            *LIST_PUSH(groups) =
                (GapGroup){.largest = gap, .oldest_ticks = gap->freed_ticks, .has_one_name = true};
        GapGroup *group = &groups.items[index];
        group->count++;
        group->bytes += gap->bytes;
        if (gap->freed_ticks < group->oldest_ticks)
            group->oldest_ticks = gap->freed_ticks;
        if (name && strcmp(name, object_best_name(group->largest->last)) != 0)
            group->has_one_name = false;
    }
    text_free(&key);
    interner_free(&keys);
    LIST_SORT(groups, compare_groups);
    return groups;
}
