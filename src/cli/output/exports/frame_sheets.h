/* The sheets about frames and blocking calls. sheets.c lists them. */
#ifndef GPUNAMES_CLI_OUTPUT_EXPORTS_FRAME_SHEETS_H
#define GPUNAMES_CLI_OUTPUT_EXPORTS_FRAME_SHEETS_H

#include "cli/output/exports/row_sink.h"
#include "model/recording.h"

#define FRAME_COLUMNS                                                                              \
    "pid INTEGER, frame INTEGER, end_ns INTEGER, process INTEGER, start_ns INTEGER, duration_ns "  \
    "INTEGER, usual_ns INTEGER, slow INTEGER, gpu_ns INTEGER, own_ns INTEGER, created INTEGER, "   \
    "destroyed INTEGER"
void frame_rows(RowSink *sink, const Process *process);

#define CAUSE_COLUMNS                                                                              \
    "frame INTEGER, kind TEXT, name TEXT, ns INTEGER, usual_ns INTEGER, type TEXT, object "        \
    "INTEGER, objects INTEGER, thread INTEGER, site_function TEXT, site_file TEXT, site_line "     \
    "INTEGER, site_module TEXT, process INTEGER"
void cause_rows(RowSink *sink, const Process *process);

#define CALL_COLUMNS                                                                               \
    "kind TEXT, name TEXT, type TEXT, object INTEGER, frame INTEGER, begin_ns INTEGER, "           \
    "duration_ns INTEGER, calls INTEGER, cache_hit INTEGER, thread INTEGER, thread_name TEXT, "    \
    "site_function TEXT, site_file TEXT, site_line INTEGER, site_module TEXT, process INTEGER"
void call_rows(RowSink *sink, const Process *process);

#define CHURN_COLUMNS                                                                              \
    "type TEXT, name TEXT, inferred_name TEXT, count INTEGER, bytes INTEGER, frames INTEGER, "     \
    "duration_ns INTEGER, site_function TEXT, site_file TEXT, site_line INTEGER, site_module "     \
    "TEXT, process INTEGER"
void churn_rows(RowSink *sink, const Recording *recording);

#endif
