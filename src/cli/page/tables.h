/* What the parts of the page's data share: words, stacks and objects, each of which is written once
 * and referred to by a number, and the notes on what was left out. */
#ifndef GPUNAMES_CLI_PAGE_TABLES_H
#define GPUNAMES_CLI_PAGE_TABLES_H

#include "analysis/groups.h"
#include "analysis/objects/owners.h"
#include "cli/output/json.h"
#include "model/recording.h"

typedef struct LeftOut {
    const char *view, *text;
} LeftOut;

/* Set the first two, and end with page_free(). */
typedef struct Page {
    Json *json;
    Recording *recording;
    Interner words;
    IdMap site_index, mention_index;
    LIST_OF(OwnedStack) sites;
    ObjectList mentioned;
    LIST_OF(LeftOut) left_out;
    Text scratch;
} Page;

/* Each writes an index into its table. A NULL word is the empty one. */
void page_word(Page *page, const char *key, const char *word);
void page_site(Page *page, const char *key, Process *process, uint32_t stack);
/* Writes the id, and sees to it that the page lists the object if it can. It is null for NULL, and
 * for an object of the summary. */
void page_object(Page *page, const char *key, const Object *object);
void page_mention(Page *page, const Object *object);
/* Writes the fields of a group into an object that is open. */
void page_group(Page *page, const Group *group);

/* Adds a note, which that view shows too. */
void page_leaves_out(Page *page, const char *view, const char *format, ...) OS_PRINTF(3, 4);
/* Returns how many of `count` items are to be shown, and adds a note if that is not all. `which`
 * says which ones are kept, such as "latest". */
size_t page_limit(Page *page, const char *view, size_t count, size_t most, const char *which,
                  const char *noun);

/* Writes the tables of words and sites and what was left out, as they are so far. */
void page_tables(Page *page);
void page_free(Page *page);

#endif
