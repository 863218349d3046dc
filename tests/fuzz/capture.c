/* The reader, and every analysis behind the page and the exports. */
#include "analysis/difference.h"
#include "cli/export_formats.h"
#include "cli/page/page.h"
#include "fuzz.h"

enum {
    MOST_CHUNKS = 16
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

static void analyse(Recording *recording) {
    static FILE *nowhere;
    nowhere = nowhere ? nowhere : fopen("/dev/null", "w");
    Json json = {0};
    page_data(&json, recording);
    if (!utf8_is_valid(json.text.bytes, json.text.length) ||
        memchr(json.text.bytes, '<', json.text.length))
        abort();
    json_finish(&json);
    export_chrome(recording, NULL, nowhere);
    for (const Sheet *sheet = sheets; sheet->name; sheet++)
        export_csv(recording, sheet, nowhere);
    EntityList sides[2] = {{0}, recording_entities(recording)};
    Difference difference;
    difference_make(&difference, sides, MATCH_FUNCTION);
    difference_free(&difference);
    free(sides[AFTER].items);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Bytes file = inflate((Bytes){(const char *)data, size});
    Recording recording = {0};
    Process *process = *LIST_PUSH(recording.processes) = must_allocate(1, sizeof *process);
    process->path = "fuzzed";
    if (process_load(process, file, PAGE_PARTS) == CAPTURE_READABLE)
        analyse(&recording);
    recording_free(&recording);
    free((void *)file.data);
    return 0;
}
