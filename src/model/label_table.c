#include "model/label_table.h"

const LabelPath *label_table_path(const LabelTable *table, uint32_t id) {
    /* In a file that is whole, ids count the paths. */
    size_t index = (size_t)id - CAPTURE_ROOT_COUNT;
    if (index >= table->paths.count || table->paths.items[index].facts.id != id)
        index = id_map_find(&table->path_index, id);
    return index == NOT_FOUND ? NULL : &table->paths.items[index];
}

bool word_reader_start(WordReader *reader, const LabelTable *table, const Block *block) {
    *reader = (WordReader){.rest = block->content};
    if (block->kind != CAPTURE_BLOCK_LABEL_RUN)
        return true;
    size_t index = id_map_find(&table->run_index, block->aux);
    reader->rest = index == NOT_FOUND ? (Bytes){0} : table->runs.items[index];
    return index != NOT_FOUND;
}

static bool load_path(LabelTable *table, Bytes content) {
    LabelPath path = {.parent = NOT_FOUND};
    if (!bytes_take(&content, &path.facts, sizeof path.facts) || path.facts.length > content.size ||
        path.facts.length > CAPTURE_MAX_PATH_TEXT || path.facts.id < CAPTURE_ROOT_COUNT)
        return false;

    const LabelPath *parent = label_table_path(table, path.facts.parent);
    if (parent && parent->depth + 1 < CAPTURE_MAX_LABEL_DEPTH) {
        path.root = parent->root;
        path.parent = (size_t)(parent - table->paths.items);
        path.depth = parent->depth + 1;
    } else if (path.facts.parent < CAPTURE_ROOT_COUNT) {
        path.root = (CaptureLabelRoot)path.facts.parent;
    } else {
        return false;
    }
    if (id_map_add(&table->path_index, path.facts.id, table->paths.count) != table->paths.count)
        return false;

    path.text = (Bytes){.data = arena_copy(&table->arena, content.data, path.facts.length),
                        .size = path.facts.length};
    path.automatic = capture_take_automatic(&path.text);
    *LIST_PUSH(table->paths) = path;
    return true;
}

static bool load_run(LabelTable *table, Bytes content) {
    CaptureLabelRun run;
    if (!bytes_take(&content, &run, sizeof run) || run.count > CAPTURE_MAX_LABEL_WORDS ||
        run.count > content.size / sizeof(uint16_t))
        return false;
    size_t size = run.count * sizeof(uint16_t);
    id_map_add(&table->run_index, run.id, table->runs.count);
    *LIST_PUSH(table->runs) =
        (Bytes){.data = arena_copy(&table->arena, content.data, size), .size = size};
    return true;
}

static bool load_times(LabelTable *table, Bytes content) {
    CaptureLabelTimes times;
    if (!bytes_take(&content, &times, sizeof times) || !label_table_path(table, times.path))
        return false;
    *LIST_PUSH(table->times) = times;
    return true;
}

static bool load_buckets(LabelTable *table, Bytes content) {
    CaptureLabelBuckets buckets;
    if (!bytes_take(&content, &buckets, sizeof buckets) || buckets.row >= CAPTURE_BUCKET_ROWS ||
        !label_table_path(table, buckets.path))
        return false;
    *LIST_PUSH(table->buckets) = buckets;
    return true;
}

bool label_table_load(LabelTable *table, CaptureRecordKind kind, Bytes content) {
    return kind == CAPTURE_RECORD_LABEL_PATH      ? load_path(table, content)
           : kind == CAPTURE_RECORD_LABEL_RUN     ? load_run(table, content)
           : kind == CAPTURE_RECORD_LABEL_TIMES   ? load_times(table, content)
           : kind == CAPTURE_RECORD_LABEL_BUCKETS ? load_buckets(table, content)
                                                  : true;
}

void label_table_free(LabelTable *table) {
    free(table->paths.items);
    free(table->runs.items);
    free(table->times.items);
    free(table->buckets.items);
    id_map_free(&table->path_index);
    id_map_free(&table->run_index);
    arena_free(&table->arena);
}
