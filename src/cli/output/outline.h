/* An outline is a report as a list of indented lines, which the terminal and the viewer both show.
 * It owns the text of its lines, including the strings that these functions return. Its objects
 * belong to their process. One thread may use it at a time. */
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
    const char *text;     /* It may hold the program's own text, which is not yet escaped. */
    const char *state;    /* one of work_state_words, or NULL */
    const Object *object; /* the object that the line is about, or NULL */
} OutlineLine;

/* Zero is empty. */
typedef struct Outline {
    LIST_OF(OutlineLine) lines;
    Arena arena;
} Outline;

/* The result lasts until the next line is added. */
OutlineLine *outline_add(Outline *outline, size_t depth, Tone tone, const char *format, ...)
    OS_PRINTF(4, 5);
/* The object's type and name, as in `VkQueue "Graphics"`. The object may be NULL. */
const char *outline_mention(Outline *outline, const Object *object);
/* The text as a string. A long one is cut short and ends in "...". */
const char *outline_excerpt(Outline *outline, Bytes text);
void outline_free(Outline *outline);

/* Adds the incident, whether and how the process ended, and the work in flight. */
void outline_crash(Outline *outline, const Crash *crash);
/* Adds the last messages and the objects destroyed last, up to the incident if there is one. */
void outline_last_events(Outline *outline, const Crash *crash);
/* Adds the addresses of a lost device's faults, each with the objects that held it. */
void outline_faults(Outline *outline, const Crash *crash);
/* Adds the GPU and driver of the incident's device, or with no incident those of all devices. */
void outline_drivers(Outline *outline, const Crash *crash);

#endif
