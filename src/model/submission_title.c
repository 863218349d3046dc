#include "model/submission_title.h"

enum {
    LABELS_IN_TITLE = 3
};

/* The first outermost regions of some labels, and the depth after those. */
typedef struct Outermost {
    Bytes texts[LABELS_IN_TITLE + 1];
    size_t count;
    uint32_t depth;
} Outermost;

static bool is_full(const Outermost *found) {
    return found->count > LABELS_IN_TITLE;
}

/* Returns whether the label begins an outermost region. */
static bool follow(Outermost *found, CaptureBlockKind kind) {
    found->depth -= kind == CAPTURE_BLOCK_LABEL_END && found->depth > 0;
    return kind == CAPTURE_BLOCK_LABEL_BEGIN && found->depth++ == 0;
}

/* Most words begin and end a region, which leaves the depth as it is. */
static void skip_whole_regions(WordReader *reader) {
    const uint64_t actions = 0xc000c000c000c000U;
    uint64_t words;
    for (Bytes rest = reader->rest; bytes_take(&rest, &words, sizeof words) && !(words & actions);)
        reader->rest = rest;
}

static Outermost search_words(const LabelTable *table, WordReader reader, uint32_t depth) {
    Outermost found = {.depth = depth};
    for (WordLabel label; !is_full(&found) && word_reader_next(&reader, &label);) {
        if (follow(&found, label.kind)) {
            const LabelPath *path = label_table_path(table, label.path);
            found.texts[found.count++] = path ? path->text : bytes_of("?");
        }
        if (found.depth && !reader.owes_end)
            skip_whole_regions(&reader);
    }
    return found;
}

static Outermost search_block(SubmissionTitles *titles, const LabelTable *table, const Block *block,
                              uint32_t depth) {
    WordReader reader;
    if (!word_reader_start(&reader, table, block) || block->kind != CAPTURE_BLOCK_LABEL_RUN)
        return search_words(table, reader, depth);

    /* No run comes back out from this deep, so the depth that it starts at does not matter. */
    uint32_t start = depth < CAPTURE_MAX_LABEL_WORDS + 1 ? depth : CAPTURE_MAX_LABEL_WORDS + 1;
    size_t index =
        id_map_add(&titles->run_index, (uint64_t)start << 32 | block->aux, titles->runs.count);
    if (index == titles->runs.count)
        *LIST_PUSH(titles->runs) = search_words(table, reader, start);
    Outermost found = titles->runs.items[index];
    found.depth += depth - start;
    return found;
}

Bytes submission_title(SubmissionTitles *titles, const LabelWalk *walk) {
    Outermost found = {0};
    Bytes blocks = walk->blocks;
    for (Block block; !is_full(&found) && bytes_take_block(&blocks, &block);) {
        if (block_has_words(&block)) {
            Outermost more = search_block(titles, walk->table, &block, found.depth);
            for (size_t i = 0; i < more.count && !is_full(&found); i++)
                found.texts[found.count++] = more.texts[i];
            found.depth = more.depth;
        } else if (follow(&found, block.kind)) {
            capture_take_automatic(&block.content);
            found.texts[found.count++] = block.content;
        }
    }

    Text *title = &titles->text;
    text_clear(title);
    text_append_string(title, "submit");
    for (size_t i = 0; i < found.count; i++) {
        Bytes text = i < LABELS_IN_TITLE ? found.texts[i] : bytes_of("...");
        text_append_string(title, i ? ", " : ": ");
        text_append(title, text.data, text.size);
    }
    return (Bytes){.data = must_string(title), .size = title->length};
}

void submission_titles_free(SubmissionTitles *titles) {
    id_map_free(&titles->run_index);
    free(titles->runs.items);
    text_free(&titles->text);
}
