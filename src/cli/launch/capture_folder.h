/* The folder that one `run` records into, and what the launcher learns from watching it. The caller
 * owns the structure, and capture_folder_close() frees what it holds. */
#ifndef GPUNAMES_CLI_LAUNCH_CAPTURE_FOLDER_H
#define GPUNAMES_CLI_LAUNCH_CAPTURE_FOLDER_H

#include "base/containers.h"
#include "os/child.h"
#include "os/mailbox.h"

typedef struct CaptureFolder {
    Text path; /* The path as the user gave it, for messages. */
    Text absolute;
    bool is_ours; /* This run made the folder. */
    /* The hangs and lost devices that were printed, by file and count of incidents. */
    Interner reported;
    Interner finished; /* The files of ended processes, which need not be opened again. */
    OsMailbox mailbox;
    /* A process could not record, and the folder has no mark to show that. See
     * capture/unrecorded.h. */
    bool has_unmarked_gap;
} CaptureFolder;

/* An empty `wanted` means a new folder. Earlier captures in it move to a subfolder. If it cannot
 * be made, the program is still to run: the layer will give the warning. */
void capture_folder_prepare(CaptureFolder *folder, const char *wanted, const char *program);

/* How many processes have recorded into it, and how many of those still do. */
size_t capture_folder_count(CaptureFolder *folder, size_t *running);

/* Prints the report of each process that has hung or lost a device since the last call, and marks
 * the processes that have said that they cannot record. */
void capture_folder_poll(CaptureFolder *folder);

/* Notes in the child's own capture how it ended, which only its parent can know. */
void capture_folder_note_end(CaptureFolder *folder, const OsChild *child);

/* Removes the folder if we made it and nothing was recorded. */
void capture_folder_close(CaptureFolder *folder);

#endif
