/* A report as indented lines, for the terminal and the page alike. */
#ifndef GPUNAMES_CLI_OUTPUT_OUTLINE_H
#define GPUNAMES_CLI_OUTPUT_OUTLINE_H

#include "analysis/crash.h"

typedef enum Tone {
    TONE_PLAIN,
    TONE_HEADING,
    TONE_BAD,
    TONE_FAINT,
    TONE_COUNT,
} Tone;

typedef struct OutlineLine {
    size_t depth;
    Tone tone;
    const char *text;     /* it may hold foreign text, not yet made inert */
    const char *state;    /* one of work_state_words, or NULL */
    const Object *object; /* that it is about, or NULL */
} OutlineLine;

/* Zero is empty. */
typedef struct Outline {
    LIST_OF(OutlineLine) lines;
    Arena arena;
} Outline;

/* The result lasts until the next line is added. */
OutlineLine *outline_add(Outline *outline, size_t depth, Tone tone, const char *format, ...)
    OS_PRINTF(4, 5);
/* `VkQueue "Graphics"`, and so on. The object may be NULL. */
const char *outline_mention(Outline *outline, const Object *object);
/* Cut short if it is long. */
const char *outline_excerpt(Outline *outline, Bytes text);
void outline_free(Outline *outline);

/* What happened, how the process stands, and the work in flight. */
void outline_crash(Outline *outline, const Crash *crash);
/* The last messages and the objects destroyed last, up to the incident if there is one. */
void outline_last_events(Outline *outline, const Crash *crash);
/* The addresses of a lost device's faults, each with the buffers that held it. */
void outline_faults(Outline *outline, const Crash *crash);

#endif
