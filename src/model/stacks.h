/* Functions, files and lines for recorded stacks, resolved when they are first asked for. */
#ifndef GPUNAMES_MODEL_STACKS_H
#define GPUNAMES_MODEL_STACKS_H

#include "model/process.h"

#define SPLIT_DWARF_MISSING "its .dwo or .dwp files are missing; put them beside the capture"

/* NULL if the process has none with that id. */
Module *process_module(const Process *process, uint32_t id);

/* From the capture, or from the module's files where those say more. */
FrameSymbols frame_resolve(Process *process, CaptureFrame frame);

/* Innermost first. */
const Symbol *object_stack(const Object *object, size_t *count);

/* The first frame that is no wrapper's, else the first of all; NULL if there is no stack. */
const Symbol *object_site(const Object *object);

/* The same for any stack, by its id. */
const Symbol *process_stack(Process *process, uint32_t id, size_t *count);
const Symbol *process_site(Process *process, uint32_t id);

/* Appends "shadows.c:88", or "game+0x1a2b" where there is no line, or "?". */
void symbol_describe_place(const Symbol *symbol, Text *text);

void symbols_close(Process *process);

#endif
