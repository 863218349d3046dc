/* The folder that one `run` records into. */
#ifndef GPUNAMES_CLI_CAPTURE_FOLDER_H
#define GPUNAMES_CLI_CAPTURE_FOLDER_H

#include "analysis/containers.h"
#include "os/child.h"

typedef struct CaptureFolder {
    Text path; /* as the user knows it */
    Text absolute;
    bool is_ours;   /* we made it */
    IdMap reported; /* each process with each count of incidents that it has had */
} CaptureFolder;

/* An empty `wanted` means a new folder. Earlier captures in it move to a subfolder. If it cannot
 * be made, the program is still to run: the layer will give the warning. */
void capture_folder_prepare(CaptureFolder *folder, const char *wanted, const char *program);

/* How many processes have recorded into it, and how many of those still do. */
size_t capture_folder_count(const CaptureFolder *folder, size_t *running);

/* Prints the report of each process that has hung or lost a device since the last call. */
void capture_folder_report_incidents(CaptureFolder *folder);

/* Notes in the child's own capture how it ended, which only its parent can know. */
void capture_folder_note_end(const CaptureFolder *folder, const OsChild *child);

/* Removes the folder if we made it and it is empty. */
void capture_folder_close(CaptureFolder *folder);

#endif
