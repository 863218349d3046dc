/* The summary of destroyed objects, against a model that remembers every object. */
#include "analysis/budgets/highest.h"
#include "analysis/memory.h"
#include "analysis/moment.h"
#include "base/pattern.h"
#include "capture/packing.h"
#include "model/object.h"
#include "model/summary.h"
#include "os/host.h"
#include "track/memory.h"
#include "track/names.h"
#include "track/scope.h"

#include "random.h"
#include "unit.h"

#include <sys/wait.h>
#include <unistd.h>

enum {
    SEEDS = 4,
    FRAMES = 1500,
    PEAK_FRAME = 70,
    PEAK_BYTES = 1 << 30,
    TYPE_BUFFER = 1,
    TYPE_MEMORY = 2,
};

typedef enum Sort {
    PASSING,   /* It goes within its frame. */
    IN_FLIGHT, /* It lasts three frames. */
    LEVEL,     /* There are few, and they last long. */
    NOISY,     /* There are too many, with too many lifetimes, for each to keep its moment. */
    SCRATCH,   /* It makes the peak, in the middle of a frame. */
    SORT_COUNT,
} Sort;

static const char *const prefixes[SORT_COUNT] = {"passing ", "in flight ", "level/", "noisy ",
                                                 "scratch "};

typedef struct Life {
    Sort sort;
    uint32_t first_frame, last_frame;
    uint64_t size;
} Life;

static LIST_OF(Life) lives;
static void add_life(Sort sort, uint32_t frame, uint32_t frames, uint64_t size) {
    *LIST_PUSH(lives) =
        (Life){.sort = sort, .first_frame = frame, .last_frame = frame + frames, .size = size};
}

static void plan_lives(void) {
    lives.count = 0;
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        for (uint32_t i = below(12); i > 0; i--)
            add_life(PASSING, frame, 0, 1 + below(100));
        add_life(IN_FLIGHT, frame, 3, 64);
        for (uint32_t i = below(4); i > 0; i--)
            add_life(NOISY, frame, below(40), 1 + below(1000));
        if (below(60) == 0)
            add_life(LEVEL, frame, below(400), 1 + below(1 << 20));
        if (frame == PEAK_FRAME)
            add_life(SCRATCH, frame, 0, PEAK_BYTES);
    }
}

static void describe_types(void) {
    tracker_define_type(TYPE_BUFFER, "Buffer", CAPTURE_ROLE_BUFFER, CAPTURE_WORDS_NONE);
    tracker_define_type(TYPE_MEMORY, "Memory", CAPTURE_ROLE_MEMORY, CAPTURE_WORDS_NONE);
}

static ObjectKey key_of(Scope scope, size_t index, uint16_t type) {
    return (ObjectKey){.handle = index + 1, .type = type, .scope = scope};
}

/* Each life is a named buffer in unnamed memory of its own. */
static void begin_life(Scope scope, size_t index) {
    const Life *life = &lives.items[index];
    ObjectInfo info = {.key = key_of(scope, index, TYPE_MEMORY),
                       .size = life->size,
                       .flags = CAPTURE_OBJECT_SIZED};
    memory_hold(object_create(&info), (CaptureMemory){0});
    info.key.type = TYPE_BUFFER;
    TrackedObject *buffer = object_create(&info);
    /* Some names make their records too large for one chunk. */
    static char name[40000];
    size_t length = (size_t)snprintf(name, sizeof name, "%s%zu", prefixes[life->sort], index);
    if (index % 997 == 0) {
        memset(name + length, '7', sizeof name - length);
        length = sizeof name;
    }
    object_set_name(info.key, name, length);
    memory_bind(buffer, key_of(scope, index, TYPE_MEMORY), 0, life->size);
}

/* It runs in a child, since a process has one capture, and ends as if it were killed. */
static void record_lives(const char *folder) {
    static const TrackedApi api = {.api = CAPTURE_API_VULKAN, .describe = describe_types};
    /* This has no room to keep slow frames, which differ from run to run. */
    Settings settings = {.max_size = 120 << 10};
    snprintf(settings.output, sizeof settings.output, "%s", folder);
    tracker_start(&api, &settings);
    Scope scope = scope_open();
    size_t begun = 0;
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        for (; begun < lives.count && lives.items[begun].first_frame == frame; begun++)
            begin_life(scope, begun);
        for (size_t i = 0; i < begun; i++) {
            if (lives.items[i].last_frame != frame)
                continue;
            object_destroy(object_find(key_of(scope, i, TYPE_BUFFER)));
            object_destroy(object_find(key_of(scope, i, TYPE_MEMORY)));
        }
        tracker_end_frame((FrameEnd){.source = CAPTURE_FRAME_PRESENT});
    }
    _exit(0);
}

typedef struct Tally {
    uint64_t counts[SORT_COUNT], bytes[SORT_COUNT];
} Tally;

static Tally model_after(uint32_t frame) {
    Tally tally = {0};
    for (size_t i = 0; i < lives.count; i++) {
        const Life *life = &lives.items[i];
        bool is_alive = life->first_frame <= frame && frame < life->last_frame;
        tally.counts[life->sort] += is_alive;
        tally.bytes[life->sort] += is_alive ? life->size : 0;
    }
    return tally;
}

static Tally capture_at_ticks(Process *process, uint64_t ticks) {
    Tally tally = {0};
    ObjectList alive = {0};
    moment_objects(process, ticks, &alive);
    for (size_t i = 0; i < alive.count; i++) {
        const Object *object = alive.items[i];
        for (Sort sort = 0; object->name && sort < SORT_COUNT; sort++) {
            if (strncmp(object->name, prefixes[sort], strlen(prefixes[sort])) != 0)
                continue;
            tally.counts[sort] += object_count(object);
            tally.bytes[sort] += object_size(object);
        }
    }
    free(alive.items);
    return tally;
}

/* Returns how many frames were inside an interval, where the summary claims no exactness. */
static size_t compare_frames(Process *process) {
    size_t inexact = 0;
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        uint64_t ticks = moment_ticks(process, (Moment){.kind = MOMENT_FRAME, .value = frame});
        uint64_t interval = summary_interval_at(process, ticks, frame).frames;
        bool is_exact = interval < 2 || (frame + 1) % interval == 0;
        Tally expected = model_after(frame);
        Tally found = capture_at_ticks(process, ticks);
        for (Sort sort = 0; sort < SORT_COUNT; sort++) {
            /* Groups that are steady or small stay exact beside a noisy one. */
            if (!is_exact && (sort == NOISY || sort == IN_FLIGHT))
                continue;
            assert_int_equal(found.counts[sort], expected.counts[sort]);
            assert_int_equal(found.bytes[sort], expected.bytes[sort]);
        }
        inexact += !is_exact;
    }
    return inexact;
}

static void compare_peak(Process *process) {
    MemoryReport report;
    memory_report(&report, process, memory_peak_ticks(process));
    assert_int_equal(report.allocated, process->header.memory_peak);
    assert_int_equal(report.bound, report.allocated);
    assert_memory_equal(report.tree.nodes.items[0].name, prefixes[SCRATCH],
                        strlen(prefixes[SCRATCH]));
    assert_int_equal(report.tree.nodes.items[0].bytes, PEAK_BYTES);
    memory_report_free(&report);
}

/* A frame makes all its objects before it destroys any. */
static void compare_highest(const Recording *recording, Sort sort) {
    uint64_t most[2] = {0};
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        uint64_t alive[2] = {0};
        for (const Life *life = lives.items; life < lives.items + lives.count; life++) {
            bool counts =
                life->sort == sort && life->first_frame <= frame && frame <= life->last_frame;
            alive[BUDGET_OBJECTS] += counts;
            alive[BUDGET_MEMORY] += counts ? life->size : 0;
        }
        for (int i = 0; i < 2; i++)
            most[i] = alive[i] > most[i] ? alive[i] : most[i];
    }
    char glob[32];
    snprintf(glob, sizeof glob, "%s*", prefixes[sort]);
    for (BudgetSubject subject = BUDGET_MEMORY; subject <= BUDGET_OBJECTS; subject++) {
        Budget budget = {.subject = subject, .fields = {[BUDGET_NAME] = glob}};
        Measure measure = highest_find(recording, &budget).measure;
        assert_in_range(most[subject], measure.low, measure.high);
        assert_true(measure.high <= 4 * most[subject] && most[subject] <= 2 * measure.low);
    }
}

static void what_was_alive_is_known_at_every_frame_and_at_the_peak(void **state) {
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        random_state = seed;
        plan_lives();
        char folder[] = "/tmp/gpunames-summary-XXXXXX";
        assert_non_null(mkdtemp(folder));
        pid_t child = fork();
        if (child == 0)
            record_lives(folder);
        int status;
        assert_int_equal(waitpid(child, &status, 0), child);
        assert_int_equal(status, 0);

        Recording recording;
        assert_true(recording_open(&recording, folder, LOAD_OBJECTS));
        Process *process = recording.processes.items[0];
        assert_int_equal(recording.problems.count, 0);
        assert_true(summary_object_count(process) > process->objects.count * 10);
        assert_int_equal(summary_object_count(process) + process->objects.count, 2 * lives.count);
        assert_in_range(compare_frames(process), 1, FRAMES - 20);
        compare_peak(process);
        for (Sort sort = 0; sort < SORT_COUNT; sort++)
            compare_highest(&recording, sort);
        assert_true(os_file_remove(process->path) && os_folder_remove(folder));
        recording_free(&recording);
    }
    LIST_FREE(lives);
}

static void packed_records_read_back_as_they_were(void **state) {
    enum {
        RECORDS = 2000
    };
    static PackingRecord records[RECORDS];
    static uint32_t packed[RECORDS * (PACKING_WORDS + 3)];
    PackingRecord previous = {0};
    size_t size = 0;
    random_state = 1;
    for (size_t i = 0; i < RECORDS; i++) {
        records[i] = records[i - (i > 0)];
        if (i == 0 || below(4) == 0)
            records[i].header.size = 8 + 8 * below(PACKING_LARGEST_RECORD / 8);
        for (uint32_t changes = below(3) * below(30); changes > 0; changes--)
            records[i].words[1 + below(PACKING_WORDS - 1)] = below(3);
        Packing packing = {.record = &previous};
        uint32_t first_piece = 8 * below(records[i].header.size / 8);
        packing_add(&packing, &records[i], first_piece);
        packing_add(&packing, (char *)&records[i] + first_piece,
                    records[i].header.size - first_piece);
        uint32_t written = packing_write(&packing, packed + size / 4);
        assert_in_range(written, 8, records[i].header.size + PACKING_OVERHEAD);
        size += written;
    }
    previous = (PackingRecord){0};
    Bytes rest = {.data = (const char *)packed, .size = size};
    for (size_t i = 0; i < RECORDS; i++) {
        Bytes record;
        assert_true(packing_read(&rest, &previous, &record));
        assert_int_equal(record.size, records[i].header.size);
        assert_memory_equal(record.data, &records[i], record.size);
    }
    assert_int_equal(rest.size, 0);
}

static void numbers_fold_into_one_pattern(void **state) {
    static const char *const cases[][2] = {
        {"Tile (3, -14)", "Tile (*, *)"},
        {"crate-12", "crate-*"},
        {"chunk_-1_2", "chunk_*_*"},
        {"lod 0.25", "lod *"},
        {"at 0x7fA0", "at *"},
        {"mesh#3fa9c2e1", "mesh#*"},
        {"pso_beef01", "pso_*"},
        {"abcdefab-12cd-feed-0000-0123456789ab", "*-*-*-*-*"},
        {"lod2 {ABCDEFAB-CAFE-1234-BEEF-ABCDEFABCDEF} 7", "lod* {*-*-*-*-*} *"},
        {"deadbeef-cafe-1", "deadbeef-cafe-*"},
        {"Cascade2", "Cascade*"},
        {"Texture2D", "Texture*D"},
        {"face", "face"},
        {"7", "*"},
        {"", ""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        for (int pass = 0; pass < 2; pass++) {
            Text pattern = {0};
            pattern_append(&pattern, bytes_of(cases[i][pass]));
            assert_string_equal(text_string(&pattern), cases[i][1]);
            text_free(&pattern);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_was_alive_is_known_at_every_frame_and_at_the_peak),
        cmocka_unit_test(packed_records_read_back_as_they_were),
        cmocka_unit_test(numbers_fold_into_one_pattern),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
