#include "analysis/frames/churn.h"
#include "analysis/growth/object_series.h"
#include "analysis/moment.h"
#include "base/glob.h"
#include "model/object.h"
#include "model/summary.h"

enum {
    /* A group churns if, after one of its objects has gone, others are made in so many frames. */
    FEWEST_FRAMES = 5,
    /* Without frames, so many others must be made. */
    FEWEST_OBJECTS = 10,
    /* Frames are told apart by their remainder. A prime meets no period that a program has. */
    FRAME_MODULUS = 61,
};

/* The destroyed objects of one type, stack and name pattern. */
typedef struct Series {
    Object *first, *last; /* `first` is a single object, if history has one. */
    uint64_t count, bytes;
    uint64_t first_end;
    size_t row;
    bool is_reported;
} Series;

typedef struct Member {
    Object *object;
    size_t series;
    const SummaryGroup *summary; /* It is NULL for a single object. */
} Member;

typedef struct Row {
    Group names;
    uint64_t first_end;
    uint64_t remade, frame_bits; /* What was made after `first_end`, and in which frames. */
    uint64_t count, bytes;
    size_t result; /* Its place among the churning groups, or NOT_FOUND. */
    uint64_t first_ticks, last_ticks, last_end;
    uint64_t nameless; /* So many more may be its own, but the summary has not their names. */
    bool is_summarized;
} Row;

typedef struct Search {
    Churn *churn;
    Process *process;
    bool has_frames;
    SeriesKeys series_keys;
    LIST_OF(Series) series;
    uint32_t *series_of; /* For each object of the process, its series plus one, or else 0. */
    LIST_OF(Member) summarized;
    LIST_OF(Row) rows;
} Search;

/* Returns its series. */
static size_t add_member(Search *search, Object *object) {
    size_t at = series_add(&search->series_keys, object);
    if (at == search->series.count)
        *LIST_PUSH(search->series) = (Series){.first = object, .first_end = UINT64_MAX};
    Series *series = &search->series.items[at];
    series->last = object;
    series->count += object_count(object);
    series->bytes += object_size(object);
    if (object->ended.ticks < series->first_end)
        series->first_end = object->ended.ticks;
    return at;
}

static void add_members(Search *search) {
    Process *process = search->process;
    search->series_of = must_allocate(process->objects.count, sizeof *search->series_of);
    for (size_t i = 0; i < process->objects.count; i++) {
        Object *object = &process->objects.items[i];
        /* Loading would raise the rate of what the same code makes in every frame. */
        if (object->state == STATE_DESTROYED &&
            (!search->has_frames || object->facts.created.frame > 0))
            search->series_of[i] = (uint32_t)add_member(search, object) + 1;
    }
    ObjectList summarized = {0};
    summary_objects_ever(process, &summarized);
    for (size_t i = 0, at = 0; at < summarized.count; i++) {
        if (!process->summary.items[i].facts.count)
            continue;
        Member member = {.object = summarized.items[at++], .summary = &process->summary.items[i]};
        member.series = add_member(search, member.object);
        *LIST_PUSH(search->summarized) = member;
    }
    free(summarized.items);
}

/* The summary does not say when each object was made. Those beyond the most that were alive at once
 * must have been made after others had gone. */
static void count_summarized(const Search *search, const SummaryGroup *summary, Row *row) {
    int64_t alive = 0;
    int64_t peak = 1;
    for (size_t i = 0; i < summary->changes.count; i++) {
        alive += (int32_t)summary->changes.items[i].count;
        peak = alive > peak ? alive : peak;
    }
    row->is_summarized = true;
    if (summary->facts.count / 2 < (uint64_t)peak)
        return;
    row->remade += summary->facts.count - (uint64_t)peak;
    uint32_t first = process_frame_at(search->process, summary->facts.first);
    uint32_t last = process_frame_at(search->process, summary->facts.last);
    if (summary->facts.count / (uint64_t)peak >= FEWEST_FRAMES &&
        (last >= first + FEWEST_FRAMES ||
         summary->facts.first < process_horizon(search->process, CAPTURE_HISTORY_FRAMES)))
        row->frame_bits = UINT64_MAX;
}

static void count_member(const Search *search, const Member *member, Row *row) {
    const Object *object = member->object;
    uint64_t made = object->facts.created.ticks;
    uint64_t last_made = member->summary ? object->ended.ticks : made;
    row->first_ticks = !row->count || made < row->first_ticks ? made : row->first_ticks;
    row->last_ticks = last_made > row->last_ticks ? last_made : row->last_ticks;
    row->last_end = object->ended.ticks > row->last_end ? object->ended.ticks : row->last_end;
    row->count += object_count(object);
    row->bytes += object_size(object);
    if (member->summary) {
        count_summarized(search, member->summary, row);
    } else if (made >= row->first_end) {
        row->remade++;
        row->frame_bits |= (uint64_t)1 << object->facts.created.frame % FRAME_MODULUS;
    }
}

static bool churns(const Search *search, const Row *row) {
    unsigned frames = 0;
    for (uint64_t bits = row->frame_bits; bits; bits &= bits - 1)
        frames++;
    return search->has_frames ? frames >= FEWEST_FRAMES : row->remade >= FEWEST_OBJECTS;
}

static void add_result(Search *search, const Row *row) {
    const Process *process = search->process;
    ChurningGroup result = {.group = row->names, .is_summarized = row->is_summarized};
    /* Inferred names that have nothing in common say less than the objects' kind. */
    if (row->names.is_inferred && row->names.pattern && strcmp(row->names.pattern, "*") == 0)
        result.group.pattern = NULL;
    result.group.count = row->count;
    result.group.bytes = row->bytes;
    uint64_t begin = row->first_ticks;
    uint64_t end = row->last_end;
    if (search->has_frames) {
        /* Where the ends of frames have been dropped, the span starts with the run. */
        bool is_early = begin < process_horizon(process, CAPTURE_HISTORY_FRAMES);
        uint32_t first = is_early ? 0 : process_frame_at(process, begin);
        uint32_t last = process_frame_at(process, row->last_ticks);
        result.span_frames = last >= first ? (uint64_t)last - first + 1 : 1;
        uint64_t start =
            first ? moment_ticks(process, (Moment){.kind = MOMENT_FRAME, .value = first - 1}) : 0;
        uint64_t finish = moment_ticks(process, (Moment){.kind = MOMENT_FRAME, .value = last});
        begin = start ? start : begin;
        end = finish && finish != TICKS_END ? finish : end;
    }
    result.span_ns = end > begin ? process_ns(process, end) - process_ns(process, begin) : 0;
    *LIST_PUSH(search->churn->groups) = result;
}

static void report_rows(Search *search, bool by_stack) {
    Churn *churn = search->churn;
    for (size_t i = 0; i < search->rows.count; i++) {
        Row *row = &search->rows.items[i];
        /* The summary has joined these by their stack, so they go with what history has of it. */
        bool is_nameless =
            row->is_summarized && row->names.pattern && strcmp(row->names.pattern, "*") == 0;
        bool waits = !by_stack && (is_nameless || row->nameless > row->count);
        row->result = !waits && churns(search, row) ? churn->groups.count : NOT_FOUND;
        if (row->result != NOT_FOUND)
            add_result(search, row);
    }
    for (size_t i = 0; i < search->series.count; i++) {
        Series *series = &search->series.items[i];
        if (series->is_reported || search->rows.items[series->row].result == NOT_FOUND)
            continue;
        series->is_reported = true;
        Group *group = &churn->groups.items[search->rows.items[series->row].result].group;
        *LIST_PUSH(group->members) =
            series_member(series->first, series->count, series->bytes, &churn->arena);
    }
}

/* A row starts with the names at both ends of its series. Those may be equal where names go round,
 * as "Scratch 0" to "Scratch 2" do, and one series may have any inferred names. */
static bool may_widen(const Group *names, const Object *object) {
    if (!names->pattern || names->pattern == object->name)
        return false;
    return !strchr(names->pattern, '*') || (names->is_inferred && object->inferred_name &&
                                            !glob_matches(names->pattern, object->inferred_name));
}

static void add_to_row(Search *search, const Member *member) {
    const Series *series = &search->series.items[member->series];
    if (series->is_reported)
        return;
    Row *row = &search->rows.items[series->row];
    count_member(search, member, row);
    if (may_widen(&row->names, member->object))
        group_add(&row->names, member->object, &search->churn->arena);
}

/* Series make a row if they have one site and pattern. What is left may churn under names that have
 * nothing in common, so it is tried again by its stack alone. */
static void find_rows(Search *search, bool by_stack) {
    SeriesKeys keys = {0};
    search->rows.count = 0;
    for (size_t i = 0; i < search->series.count; i++) {
        Series *series = &search->series.items[i];
        if (series->is_reported)
            continue;
        series->row = series_merge(&keys, series->first, by_stack);
        if (series->row == search->rows.count)
            LIST_PUSH(search->rows)->first_end = UINT64_MAX;
        Row *row = &search->rows.items[series->row];
        row->first_end = series->first_end < row->first_end ? series->first_end : row->first_end;
        size_t nameless = series_find_nameless(&search->series_keys, series->first);
        if (nameless != NOT_FOUND && search->series.items[nameless].count > row->nameless)
            row->nameless = search->series.items[nameless].count;
        group_add(&row->names, series->first, &search->churn->arena);
        group_add(&row->names, series->last, &search->churn->arena);
    }
    series_keys_free(&keys);
    if (!search->rows.count)
        return;
    for (size_t i = 0; i < search->process->objects.count; i++)
        if (search->series_of[i])
            add_to_row(search, &(Member){.object = &search->process->objects.items[i],
                                         .series = search->series_of[i] - 1});
    for (size_t i = 0; i < search->summarized.count; i++)
        add_to_row(search, &search->summarized.items[i]);
    report_rows(search, by_stack);
}

static int compare_groups(const void *left, const void *right) {
    const Group *a = &((const ChurningGroup *)left)->group;
    const Group *b = &((const ChurningGroup *)right)->group;
    return a->count != b->count ? COMPARE(b->count, a->count)
                                : COMPARE(object_capture_id(a->first), object_capture_id(b->first));
}

void churn_find(Churn *churn, const Recording *recording) {
    *churn = (Churn){0};
    for (size_t i = 0; i < recording->processes.count; i++) {
        Process *process = recording->processes.items[i];
        Search search = {.churn = churn,
                         .process = process,
                         .has_frames = process->header.frames > FEWEST_FRAMES + 1};
        add_members(&search);
        find_rows(&search, false);
        find_rows(&search, true);
        series_keys_free(&search.series_keys);
        free(search.series.items);
        free(search.series_of);
        free(search.summarized.items);
        free(search.rows.items);
    }
    LIST_SORT(churn->groups, compare_groups);
}

void churn_free(Churn *churn) {
    for (size_t i = 0; i < churn->groups.count; i++)
        free(churn->groups.items[i].group.members.items);
    free(churn->groups.items);
    arena_free(&churn->arena);
}
