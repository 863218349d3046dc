/* Seeded random labels, held against a list of every one. A child process records them, so that
 * each run has a capture of its own, and the parent makes the same choices for the model. */
#include "analysis/labels/labels.h"
#include "base/pattern.h"
#include "os/host.h"
#include "track/queue.h"

#include "unit.h"

#include <pthread.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    SEEDS = 3,
    QUEUES = 2,
    BUFFERS = 4,
    MOST_STEPS = 40,
    DEEPEST = 3,
    MOST_DEPTH = 64,
    MOST_PENDING = 8,
    TEXT_SIZE = 32,
};

typedef struct Plan {
    uint64_t max_size;
    size_t events, queues;
    bool is_timed, has_unique_words;
} Plan;

typedef struct Step {
    CaptureBlockKind kind;
    char text[TEXT_SIZE];
} Step;

typedef struct Buffer {
    Step steps[MOST_STEPS];
    size_t count;
    size_t depth; /* It was recorded for a queue with this many open regions. */
    LabelList labels;
} Buffer;

/* One label that was submitted. */
typedef struct Use {
    Step step;
    LabelKind kind;
    size_t parent, node;
    uint64_t begin, end;
    bool is_ended, has_work;
} Use;

typedef struct Pending {
    CaptureTiming timing;
    uint64_t
        times[MOST_DEPTH + MOST_STEPS + sizeof(CaptureQueueEvent) / 8]; /* The event follows. */
    Text blocks;
} Pending;

typedef struct Queue {
    TrackedQueue tracked;
    size_t open[2][MOST_DEPTH], depths[2];
    Pending pending[MOST_PENDING];
    size_t pending_count;
} Queue;

static struct {
    Plan plan;
    bool records;
    uint64_t random, now;
    Buffer buffers[BUFFERS];
    Queue queues[QUEUES];
    LIST_OF(Use) uses;
    LabelTimes submissions;
} run;

static size_t below(size_t limit) {
    run.random = run.random * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(run.random >> 33) % limit;
}

static Step random_step(size_t depth) {
    Step step = {.kind = below(8) == 0            ? CAPTURE_BLOCK_LABEL_INSERT
                         : depth > below(DEEPEST) ? CAPTURE_BLOCK_LABEL_END
                                                  : CAPTURE_BLOCK_LABEL_BEGIN};
    size_t choice = below(6);
    if (choice == 0 && run.plan.has_unique_words)
        for (int i = 0; i < 12; i++)
            step.text[i] = (char)('g' + below(20));
    else if (choice <= 1)
        snprintf(step.text, sizeof step.text, "Draw %zu", below(below(2) ? 3 : 100000));
    else if (choice <= 4)
        snprintf(step.text, sizeof step.text, "Shadows and lighting");
    return step;
}

static Label label_of(const Step *step) {
    static const float colors[2][4] = {{0}, {1, 0, 0, 1}};
    return (Label){.text = step->text, .length = strlen(step->text), .color = colors[below(2)]};
}

/* A buffer may end a region that it did not begin, and may leave some open. */
static void record_buffer(Buffer *buffer, size_t depth) {
    label_list_clear(&buffer->labels);
    buffer->depth = depth;
    buffer->count = below(MOST_STEPS + 1);
    for (Step *step = buffer->steps; step < buffer->steps + buffer->count; step++) {
        *step = random_step(depth);
        Label label = label_of(step);
        depth += step->kind == CAPTURE_BLOCK_LABEL_BEGIN;
        depth -= step->kind == CAPTURE_BLOCK_LABEL_END;
        if (step->kind == CAPTURE_BLOCK_LABEL_BEGIN)
            label_list_begin(&buffer->labels, &label);
        else if (step->kind == CAPTURE_BLOCK_LABEL_INSERT)
            label_list_insert(&buffer->labels, &label);
        else
            label_list_end(&buffer->labels);
    }
}

static void model_step(Queue *queue, LabelKind kind, const Step *step, uint64_t time) {
    size_t *depth = &queue->depths[kind];
    if (step->kind != CAPTURE_BLOCK_LABEL_END) {
        size_t parent = *depth ? queue->open[kind][*depth - 1] : NOT_FOUND;
        if (step->kind == CAPTURE_BLOCK_LABEL_BEGIN)
            queue->open[kind][(*depth)++] = run.uses.count;
        *LIST_PUSH(run.uses) =
            (Use){.step = *step, .kind = kind, .parent = parent, .begin = time, .end = time};
    } else if (*depth) {
        Use *use = &run.uses.items[queue->open[kind][--*depth]];
        use->is_ended = true;
        use->end = kind == LABELS_OF_COMMANDS ? time : use->end;
    }
}

static void write_timings(Queue *queue) {
    for (size_t i = 0; i < queue->pending_count; i++) {
        Pending *pending = &queue->pending[i];
        if (run.records && run.plan.is_timed)
            submission_write_timing(pending, &pending->blocks);
        text_free(&pending->blocks);
    }
    queue->pending_count = 0;
}

static uint64_t later(void) {
    return run.now += below((size_t)1 << below(14));
}

static void model_submission(Queue *queue, const Buffer *buffer, Pending *pending) {
    CaptureTiming *timing = &pending->timing;
    *timing = (CaptureTiming){.begin = later()};
    for (size_t i = 0; i < queue->depths[LABELS_OF_COMMANDS]; i++)
        pending->times[timing->count++] = run.uses.items[queue->open[LABELS_OF_COMMANDS][i]].begin;
    for (size_t i = 0; i < buffer->count; i++) {
        uint64_t time = below(30) ? later() : CAPTURE_UNTIMED_MULTIVIEW;
        pending->times[timing->count++] = time;
        model_step(queue, LABELS_OF_COMMANDS, &buffer->steps[i], time);
    }
    timing->end = later();

    *LIST_PUSH(run.submissions.samples) = timing->end - timing->begin;
    for (size_t i = 0; i < queue->depths[LABELS_OF_QUEUE]; i++) {
        Use *use = &run.uses.items[queue->open[LABELS_OF_QUEUE][i]];
        use->begin = use->has_work ? use->begin : timing->begin;
        use->end = timing->end;
        use->has_work = true;
    }
}

static void *submit(void *context) {
    Queue *queue = context;
    Buffer *buffer = &run.buffers[below(BUFFERS)];
    size_t depth = queue->depths[LABELS_OF_COMMANDS];
    /* Submitted at another depth, a buffer makes many more paths, and ends what is not open. */
    bool fits = depth == buffer->depth || (run.plan.has_unique_words && depth <= DEEPEST);
    if (below(3) == 0 || !fits)
        record_buffer(buffer, depth);
    Pending *pending = &queue->pending[queue->pending_count++];
    model_submission(queue, buffer, pending);
    if (run.records) {
        submission_begin(&queue->tracked);
        submission_add_commands(&queue->tracked, 1, &buffer->labels);
        memcpy(pending->times + pending->timing.count, &queue->tracked.event,
               sizeof(CaptureQueueEvent));
        blocks_add_all(&pending->blocks, &queue->tracked.blocks);
        submission_end(&queue->tracked);
    }
    if (queue->pending_count > below(MOST_PENDING))
        write_timings(queue);
    return NULL;
}

static void play(Plan plan, uint64_t seed, bool records) {
    memset(&run, 0, sizeof run);
    run.plan = plan;
    run.random = seed;
    run.records = records;
    run.now = 1000;
    for (size_t event = 0; event < plan.events; event++) {
        Queue *queue = &run.queues[below(plan.queues)];
        queue->tracked.id = 1 + (uint64_t)(queue - run.queues);
        pthread_t thread;
        if (below(3) == 0) {
            Step step = random_step(queue->depths[LABELS_OF_QUEUE]);
            Label label = label_of(&step);
            model_step(queue, LABELS_OF_QUEUE, &step, run.now);
            if (records)
                tracked_queue_label(&queue->tracked, step.kind,
                                    step.kind == CAPTURE_BLOCK_LABEL_END ? NULL : &label);
        } else if (below(50) == 0 && pthread_create(&thread, NULL, submit, queue) == 0) {
            pthread_join(thread, NULL);
        } else {
            submit(queue);
        }
    }
    for (size_t i = 0; i < plan.queues; i++)
        write_timings(&run.queues[i]);
    for (size_t i = 0; i < BUFFERS; i++)
        label_list_free(&run.buffers[i].labels);
}

static void describe_no_types(void) {
}

static void record(Plan plan, uint64_t seed, Recording *recording) {
    static const TrackedApi api = {.api = CAPTURE_API_VULKAN, .describe = describe_no_types};
    char folder[] = "labels-XXXXXX";
    Settings settings = {.max_size = plan.max_size, .gpu_time = plan.is_timed};
    snprintf(settings.output, sizeof settings.output, "%s", mkdtemp(folder));
    pid_t child = fork();
    if (child == 0) {
        if (tracker_start(&api, &settings))
            play(plan, seed, true);
        _exit(0);
    }
    int status;
    assert_true(waitpid(child, &status, 0) == child && status == 0);
    assert_true(recording_open(recording, folder, 0) && !recording->problems.count);
    assert_true(os_file_remove(recording->processes.items[0]->path) && os_folder_remove(folder));
    play(plan, seed, false);
}

static size_t find(const Interner *nodes, const Use *use, size_t parent, const char *text) {
    return interner_find(nodes, (uint64_t)parent << 1 | use->kind, text, strlen(text));
}

/* Returns the node whose path is the pattern of this one's, or an index that no node has. */
static size_t folded_node(const Interner *nodes, const Use *use, size_t node) {
    if (node >= nodes->keys.count)
        return NOT_FOUND;
    const Interned *key = &nodes->keys.items[node];
    size_t parent = key->number >> 1 < nodes->keys.count ? (size_t)(key->number >> 1) : NOT_FOUND;
    Text pattern = {0};
    pattern_append(&pattern, bytes_of(key->text));
    size_t folded = find(nodes, use, folded_node(nodes, use, parent), text_string(&pattern));
    text_free(&pattern);
    return folded == NOT_FOUND ? nodes->keys.count : folded;
}

/* A label counts under its own text, else under its pattern, else among the others. */
static size_t node_for(const Interner *nodes, const Use *use, bool folds) {
    size_t parent = use->parent == NOT_FOUND ? NOT_FOUND : run.uses.items[use->parent].node;
    Text pattern = {0};
    pattern_append(&pattern, bytes_of(use->step.text));
    const size_t choices[] = {
        folds ? NOT_FOUND : find(nodes, use, parent, use->step.text),
        find(nodes, use, parent, text_string(&pattern)),
        find(nodes, use, folded_node(nodes, use, parent), text_string(&pattern)),
        find(nodes, use, parent, "(other labels)"), find(nodes, use, NOT_FOUND, "(other labels)")};
    text_free(&pattern);
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++)
        if (choices[i] != NOT_FOUND)
            return choices[i];
    fail_msg("%s has no node", use->step.text);
    return 0;
}

static void assert_near(uint64_t actual, uint64_t expected, uint64_t error) {
    assert_in_range(expected, actual > error ? actual - error : 0, actual + error);
}

static void compare_times(const LabelTimes *actual, LabelTimes *expected) {
    size_t count = expected->samples.count;
    assert_int_equal(actual->timed, count);
    assert_memory_equal(actual->untimed, expected->untimed, sizeof actual->untimed);
    if (!count)
        return;
    LIST_SORT(expected->samples, compare_numbers);
    const uint64_t *sorted = expected->samples.items;
    for (size_t i = 0; i < count; i++)
        expected->total += sorted[i];
    assert_int_equal(actual->total, expected->total);
    assert_int_equal(actual->min, sorted[0]);
    assert_int_equal(actual->max, sorted[count - 1]);
    assert_near(actual->median, (sorted[(count - 1) / 2] + sorted[count / 2]) / 2,
                actual->median_error);
    assert_near(actual->p95, sorted[(count * 95 + 99) / 100 - 1], actual->p95_error);
    free(expected->samples.items);
}

typedef struct Expected {
    uint64_t count, inserts;
    LabelTimes times;
} Expected;

static void expect(Expected *expected, const Use *use) {
    expected->count++;
    if (use->step.kind == CAPTURE_BLOCK_LABEL_INSERT)
        expected->inserts++;
    else if (!run.plan.is_timed)
        return;
    else if (use->is_ended && is_time(use->begin) && is_time(use->end))
        *LIST_PUSH(expected->times.samples) = use->end - use->begin;
    else
        expected->times
            .untimed[use->is_ended ? CAPTURE_UNTIMED_MULTIVIEW : CAPTURE_UNTIMED_NO_RESULT]++;
}

typedef struct Outcome {
    bool is_summary, has_folded, has_others, has_errors;
    uint64_t submission_p95, submission_p95_error;
    size_t paths, runs;
} Outcome;

static Outcome compare(Plan plan, uint64_t seed, LabelDetail detail) {
    Recording recording;
    record(plan, seed, &recording);
    LabelTree tree;
    label_tree_make(&tree, &recording, EVERY_FRAME, detail);
    Interner nodes = {0};
    for (const LabelNode *node = tree.nodes.items; nodes.keys.count < tree.nodes.count; node++)
        intern(&nodes, (uint64_t)node->parent << 1 | node->kind, node->text.data, node->text.size);
    Expected *expected = must_allocate(tree.nodes.count, sizeof *expected);
    for (Use *use = run.uses.items; use < run.uses.items + run.uses.count; use++) {
        use->node = node_for(&nodes, use, detail == LABELS_FOLDED);
        expect(&expected[use->node], use);
    }

    Outcome outcome = {.is_summary = tree.is_summary,
                       .submission_p95 = tree.submission_times.p95,
                       .submission_p95_error = tree.submission_times.p95_error,
                       .paths = recording.processes.items[0]->labels.paths.count,
                       .runs = recording.processes.items[0]->labels.runs.count};
    for (size_t i = 0; i < tree.nodes.count; i++) {
        const LabelNode *node = &tree.nodes.items[i];
        assert_int_equal(node->count, expected[i].count);
        assert_int_equal(node->inserts, expected[i].inserts);
        compare_times(node->times ? node->times : &(LabelTimes){0}, &expected[i].times);
        outcome.has_folded |= node->is_folded;
        outcome.has_others |= node->is_others;
        outcome.has_errors |= node->times && (node->times->median_error || node->times->p95_error);
    }
    assert_int_equal(tree.submissions, run.submissions.samples.count);
    assert_false(tree.is_cut);
    if (plan.is_timed)
        compare_times(&tree.submission_times, &run.submissions);
    else
        free(run.submissions.samples.items);

    free(expected);
    free(run.uses.items);
    interner_free(&nodes);
    label_tree_free(&tree);
    recording_free(&recording);
    return outcome;
}

static void whole_history_gives_exact_paths_and_percentiles(void **state) {
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        /* The pinned paths run out of room, and history does not. */
        Plan plan = {.max_size = 8 << 20,
                     .events = 3000,
                     .queues = QUEUES,
                     .is_timed = seed != 1,
                     .has_unique_words = true};
        Outcome outcome = compare(plan, seed, LABELS_AS_RECORDED);
        assert_false(outcome.is_summary || outcome.has_others || outcome.has_errors);
        assert_true(outcome.runs > 0);
    }
}

static void numbered_labels_fold_and_keep_their_counts_and_times(void **state) {
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        Plan plan = {.max_size = 6 << 20, .events = 24000, .queues = QUEUES, .is_timed = true};
        Outcome outcome = compare(plan, seed, LABELS_FOLDED);
        assert_true(outcome.is_summary && outcome.has_folded && outcome.has_errors);
        assert_in_range(outcome.submission_p95_error, 1, outcome.submission_p95 / 31);
    }
}

static void labels_that_never_repeat_end_among_the_others(void **state) {
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        Plan plan = {.max_size = 64 << 10,
                     .events = 4000,
                     .queues = 1,
                     .is_timed = seed != 1,
                     .has_unique_words = true};
        Outcome outcome = compare(plan, seed, LABELS_EXACT);
        assert_true(outcome.is_summary && outcome.has_folded && outcome.has_others);
        assert_in_range(outcome.paths, 100, 1000);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whole_history_gives_exact_paths_and_percentiles),
        cmocka_unit_test(numbered_labels_fold_and_keep_their_counts_and_times),
        cmocka_unit_test(labels_that_never_repeat_end_among_the_others),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
