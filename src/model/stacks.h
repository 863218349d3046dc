/* Functions, files and lines for recorded stacks, resolved when they are first asked for. */
#ifndef GPUNAMES_MODEL_STACKS_H
#define GPUNAMES_MODEL_STACKS_H

#include "model/process.h"

/* Strings are NULL, and the line 0, where they are not known. */
typedef struct Symbol {
    const char *function;
    const char *file;
    unsigned line;
    const char *module;
    uint64_t offset; /* of the return address in the module */
    bool is_inlined; /* into the next one */
} Symbol;

/* Innermost first. Without the stacks option, the call site and what it was inlined into. */
const Symbol *object_stack(const Object *object, size_t *count);

/* The innermost frame outside Vulkan's C++ bindings and the standard library; NULL if none. */
const Symbol *object_site(const Object *object);

/* Appends "shadows.c:88", or "game+0x1a2b" where there is no line, or "?". */
void symbol_describe_place(const Symbol *symbol, Text *text);

void symbols_close(Process *process);

#endif
