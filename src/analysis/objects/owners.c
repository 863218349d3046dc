#include "analysis/objects/owners.h"
#include "analysis/callers.h"

typedef struct SiteUse {
    size_t caller;
    bool has_several;
} SiteUse;

static const Symbol *caller_of_site(const OwnedStack *stack) {
    size_t count;
    const Symbol *symbols = process_stack(stack->process, stack->id, &count);
    const Symbol *site = process_site(stack->process, stack->id);
    if (!site || (site->function && strcmp(site->function, "main") == 0))
        return NULL;
    for (const Symbol *at = site + 1; at < symbols + count; at++)
        if (!caller_is_passed_over(at))
            return at;
    return NULL;
}

/* Calls from several lines of one function have one owner, so the site says more there. */
static size_t identify(Interner *known, const Symbol *symbol, bool by_line, Text *scratch) {
    text_clear(scratch);
    if (by_line || !symbol || !symbol->function)
        symbol_describe_place(symbol, scratch);
    if (symbol && symbol->function)
        text_append_string(scratch, symbol->function);
    return intern(known, 0, must_string(scratch), scratch->length);
}

void owners_find(OwnedStack *stacks, size_t count) {
    Interner sites = {0};
    Interner callers = {0};
    Text scratch = {0};
    SiteUse *uses = must_allocate(count, sizeof *uses);
    size_t *site_of = must_allocate(count, sizeof *site_of);
    for (size_t i = 0; i < count; i++) {
        size_t known = sites.keys.count;
        stacks[i].owner = process_site(stacks[i].process, stacks[i].id);
        site_of[i] = identify(&sites, stacks[i].owner, true, &scratch);
        size_t caller = identify(&callers, caller_of_site(&stacks[i]), false, &scratch);
        if (site_of[i] == known)
            uses[known].caller = caller;
        uses[site_of[i]].has_several |= uses[site_of[i]].caller != caller;
    }
    for (size_t i = 0; i < count; i++)
        if (uses[site_of[i]].has_several && caller_of_site(&stacks[i]))
            stacks[i].owner = caller_of_site(&stacks[i]);
    free(site_of);
    free(uses);
    text_free(&scratch);
    interner_free(&callers);
    interner_free(&sites);
}
