/* The reader, and every analysis behind the page and the exports. */
#include "analysis/budgets/budgets.h"
#include "base/text.h"
#include "cli/output/exports/formats.h"
#include "cli/page/page.h"
#include "cli/page/pulse.h"
#include "fuzz.h"
#include "model/loading.h"

enum {
    MOST_CHUNKS = 20
};

/* A capture is mostly zeros. The input is each chunk's start after its length in two bytes, and
 * the file ends where the last of them does. */
static Bytes inflate(Bytes input) {
    static char file[MOST_CHUNKS * CAPTURE_CHUNK_SIZE];
    size_t size = 0;
    uint16_t length;
    for (size_t at = 0; at < sizeof file && bytes_take(&input, &length, sizeof length);
         at += CAPTURE_CHUNK_SIZE) {
        size_t taken = length % (CAPTURE_CHUNK_SIZE + 1);
        taken = taken < input.size ? taken : input.size;
        memset(file + at, 0, CAPTURE_CHUNK_SIZE);
        bytes_take(&input, file + at, taken);
        size = at + taken;
    }
    return (Bytes){memcpy(must_allocate(size, 1), file, size), size};
}

static FILE *nowhere(void) {
    static FILE *stream;
    stream = stream ? stream : fopen("/dev/null", "w");
    return stream;
}

static void make_page(Recording *recording) {
    Json json = {0};
    Suppressions suppressions = {0};
    page_data(&json, recording, &suppressions);
    suppressions_free(&suppressions);
    if (!utf8_is_valid(json.text.bytes, json.text.length) ||
        memchr(json.text.bytes, '<', json.text.length))
        abort();
    json_finish(&json);
}

static void make_trace(Recording *recording) {
    export_chrome(recording, NULL, nowhere());
}

static void make_sheets(Recording *recording) {
    for (const Sheet *sheet = sheets; sheet->name; sheet++)
        export_csv(recording, sheet, nowhere());
}

static void make_difference(Recording *recording) {
    ObjectList sides[2] = {{0}, recording_objects(recording)};
    Difference difference;
    difference_make(&difference, sides, MATCH_FUNCTION);
    difference_free(&difference);
    free(sides[AFTER].items);
}

static void judge_budgets(Recording *recording) {
    char text[] = "memory max=1\nmemory name=t* kind=* max=+0\nobjects function=* max=1\n"
                  "frame_time stat=p99 max=1ns\ngpu_time label=* stat=p95 max=1ns";
    Budgets budgets = {0};
    if (budgets_parse(&budgets, text, "fuzzed"))
        abort();
    BudgetResults results;
    budgets_judge(&results, &budgets, recording, recording);
    budget_results_free(&results);
    budgets_free(&budgets);
}

/* The file seems to grow by a chunk at a time, while its program runs. */
static void follow(Recording *recording) {
    Process *process = recording->processes.items[0];
    FollowedProcess followed = {.path = process->path};
    FollowedProcess *all = &followed;
    Follower follower = {.processes = {.items = &all, .count = 1}, .recording = recording};
    Suppressions suppressions = {0};
    Updates updates = {0};
    process->presents.count = 0;
    process->last_ticks = 0;
    followed_file_start_after(&followed.file, process);
    for (CaptureSource source = {.bytes = {.data = process->file.data}};
         source.bytes.size < process->file.size;) {
        size_t left = process->file.size - source.bytes.size;
        source.bytes.size += left < CAPTURE_CHUNK_SIZE ? left : CAPTURE_CHUNK_SIZE;
        followed_file_read(&followed.file, &source, true, true, &follower.messages);
        updates_add(&updates, &follower, &suppressions);
    }
    updates_free(&updates);
    suppressions_free(&suppressions);
    message_log_free(&follower.messages.log);
    followed_file_free(&followed.file);
}

/* The first byte chooses one, so that the fuzzer spends its time where it finds new paths. */
static void (*const analyses[])(Recording *) = {make_page,       make_trace,    make_sheets,
                                                make_difference, judge_budgets, follow};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0)
        return 0;
    Bytes file = inflate((Bytes){(const char *)data + 1, size - 1});
    Recording recording = {0};
    Process *process = *LIST_PUSH(recording.processes) = must_allocate(1, sizeof *process);
    process->path = "fuzzed";
    if (process_load(process, file, PAGE_PARTS) == CAPTURE_READABLE)
        analyses[data[0] % (sizeof analyses / sizeof *analyses)](&recording);
    recording_free(&recording);
    free((void *)file.data);
    return 0;
}
