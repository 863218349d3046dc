/* A whole capture: the files of one folder, or a single file. */
#ifndef GPUNAMES_MODEL_RECORDING_H
#define GPUNAMES_MODEL_RECORDING_H

#include "model/process.h"

typedef LIST_OF(const char *) StringList;

typedef LIST_OF(Process *) ProcessList;

typedef struct Recording {
    const char *path;
    ProcessList processes; /* by the time that they started */
    /* The Vulkan that Direct3D ran on. Only its messages count: its objects and bytes would
     * otherwise count twice. */
    ProcessList lower_level;
    uint32_t faults; /* CaptureFault bits that no single file shows */
    /* One line each: files that could not be read whole, and what else is missing. */
    StringList problems, notes;
    Arena arena;
} Recording;

/* False if no process could be read; `problems` then says why. Free it either way. */
bool recording_open(Recording *recording, const char *path, unsigned parts);
void recording_free(Recording *recording);

/* Goes through `processes` and then `lower_level`; NULL past the last. */
const Process *recording_process_of_any_level(const Recording *recording, size_t index);

/* For recording_open(): fills `lower_level`, and notes where one of the two levels is missing. */
void recording_separate_levels(Recording *recording);
/* For recording_open(): these add to the problems and notes. */
void recording_note_unrecorded(Recording *recording, const char *folder);
void recording_note_gaps(Recording *recording, const Process *process);

/* Whether a file was cut short or overwritten while it was in use. Any question can find that out,
 * so ask this after the last. */
bool recording_was_cut(const Recording *recording);
/* Adds a problem for each such file that has none yet. */
void recording_note_cuts(Recording *recording);

/* All objects, by process and in order of creation. Free its items. */
ObjectList recording_objects(const Recording *recording);

/* Whether all that the programs did up to now is known, but for history that was dropped. */
bool recording_is_whole(const Recording *recording);
/* The CaptureFault or CaptureOption bits of all processes together. */
uint32_t recording_faults(const Recording *recording);
uint32_t recording_options(const Recording *recording);
bool recording_is_running(const Recording *recording);
/* What must follow a claim that nothing was found: "", " so far" or the like. */
const char *recording_reservation(const Recording *recording);

/* Appends the paths of the folder's capture files, sorted. False if it cannot be listed. */
bool recording_list_files(const char *folder, Arena *arena, StringList *paths);
/* The same for the marks of processes that could not record. */
void recording_list_unrecorded(const char *folder, Arena *arena, StringList *paths);
/* The header of one file alone; false if it is not readable. */
bool recording_peek(const char *path, CaptureHeader *header, bool *is_running);
/* Appends the path of the newest capture in the working folder; false if there is none. */
bool recording_find_newest(Text *path);

#endif
