/* One capture file, read into memory. All that hangs from a process lives as long as it does. */
#ifndef GPUNAMES_MODEL_PROCESS_H
#define GPUNAMES_MODEL_PROCESS_H

#include "base/containers.h"
#include "capture/reader.h"
#include "model/label_table.h"
#include "model/object_index.h"
#include "model/symbols/stored_symbols.h"

enum {
    PROCESS_MAX_TYPES = 256
};

typedef enum ObjectState {
    STATE_LIVE,
    STATE_DESTROYED,
    STATE_LEAKED,
    STATE_UNKNOWN, /* its owner is gone, and its own destruction could not have been seen */
    STATE_COUNT,
} ObjectState;

extern const char *const state_words[STATE_COUNT];

/* An object of the recorded program. */
typedef struct Object {
    CaptureObject facts;
    CaptureMoment ended; /* when it was destroyed or leaked */
    struct Process *process;
    const char *name;          /* or NULL */
    const char *inferred_name; /* or NULL; only where there is no name */
    Bytes attributes;
    uint64_t summarized_count; /* Above 0, it stands for so many objects, with their total size. */
    ObjectState state;
    bool name_is_cut;
} Object;

typedef LIST_OF(Object *) ObjectList;

typedef struct ObjectType {
    const char *name;
    CaptureRole role;
    CaptureVocabulary usage;
} ObjectType;

typedef struct Module {
    CaptureModule facts;
    const char *path;
    PdbLink pdb;
    struct SymbolSource *source; /* NULL until its files are needed */
    const char *lack,
        *problem; /* what a site that was asked for lacks, such as "symbols", and why */
} Module;

typedef struct Stack {
    const CaptureFrame *frames;
    size_t depth;
    const struct Symbol *symbols; /* NULL until they are resolved */
    size_t symbol_count;
    const struct Symbol *site;
} Stack;

/* Destroyed objects that history has dropped. model/summary.h answers questions about them. */
typedef struct SummaryGroup {
    CaptureObjectGroup facts;
    const char *name; /* The name that all had, or else their pattern. */
    LIST_OF(CaptureObjectChange) changes;
    CaptureAmount overlap; /* It is zero if the capture does not say. */
} SummaryGroup;

typedef struct EarlierName {
    CaptureRename facts;
    const char *name;
} EarlierName;

/* What is wanted of a file: history can be large, and most questions need little of it. */
enum LoadPart {
    LOAD_OBJECTS = 1 << 0, /* without it, only instances, devices and queues */
    LOAD_EARLIER_NAMES = 1 << 1,
    /* The objects that blocking calls were about, and those that they take their names from. */
    LOAD_CALLED_OBJECTS = 1 << 8,
    LOAD_PINNED_ONLY = 1 << 15, /* modules and stacks, and no object or history at all */
};

typedef struct Process {
    const char *path;
    Bytes file;
    bool owns_mapping;
    uint64_t file_identity[2];     /* as in an OsFile */
    CaptureChunkNote *chunk_notes; /* as in a CaptureVisitor */
    CaptureHeader header;
    CaptureDamage damage;
    bool is_running;
    /* A pass over the file has failed, or found it cut short or overwritten since it was mapped. */
    bool was_cut, is_cut_noted;
    size_t number;     /* its place among the capture's processes, which may share a pid */
    uint64_t id_base;  /* makes ids unique in the whole capture */
    uint64_t start_ns; /* after the start of the capture's first process */
    double ns_per_tick;
    uint64_t last_ticks;          /* of anything that was recorded */
    uint64_t last_listed_message; /* Its ticks, once a page has listed the messages. */

    Arena arena;
    ObjectType types[PROCESS_MAX_TYPES];
    LIST_OF(const char *) words;
    LIST_OF(const char *) unknown_extensions;
    LIST_OF(Module) modules;
    LIST_OF(Stack) stacks;
    LIST_OF(FrameSymbols) frame_symbols;
    StoredSymbols stored_symbols;
    IdMap word_index, module_index, stack_index, frame_index;
    ObjectIndex object_index;
    LIST_OF(Object) objects;            /* in no order */
    LIST_OF(CaptureMoment) presents;    /* by frame */
    LIST_OF(EarlierName) earlier_names; /* by id, then oldest first */
    LIST_OF(SummaryGroup) summary;
    LabelTable labels;
} Process;

/* Adds one to a count of records that have been read, and now and then shows it as progress. */
void process_count_record(uint64_t *count);

/* The key of a word in `word_index`. */
static inline uint64_t process_word_key(uint32_t vocabulary, uint32_t value) {
    return (uint64_t)vocabulary << 32 | value;
}

/* History of the kind is whole after these ticks, which are 0 if none of it was dropped. */
static inline uint64_t process_horizon(const Process *process, CaptureHistoryKind kind) {
    return process->header.horizons[kind].ticks;
}

/* Whether it is one of the slowest frames, whose history is whole wherever the horizons are. */
bool process_keeps_frame(const Process *process, uint64_t frame);

/* Reads the file with a visitor, of which it fills in all that is about the file. */
CaptureDamage process_read(const Process *process, CaptureVisitor visitor);
/* As process_scan(), for a question about some kinds of history: a bit for each. Pinned records are
 * always visited, and records of other kinds may be. */
void process_scan_kinds(const Process *process, unsigned kinds,
                        bool (*visit)(void *context, CaptureRecordKind kind, Bytes content),
                        void *context);
/* The same, but it may read only so many of the latest chunks, unless that is 0. It returns whether
 * it has left any out. */
bool process_scan_latest(const Process *process, unsigned kinds, size_t most_chunks,
                         bool (*visit)(void *context, CaptureRecordKind kind, Bytes content),
                         void *context);
/* Passes again over the records that a process does not load, those of queues, timings and
 * messages, for questions that need not keep them. */
void process_scan(const Process *process,
                  bool (*visit)(void *context, CaptureRecordKind kind, Bytes content),
                  void *context);

/* "Vulkan" or "Direct3D". */
const char *process_api_word(const Process *process);
/* By a signal, or with no exit handlers run. */
bool process_ended_badly(const Process *process);
bool process_is_damaged(const Process *process);
Object *process_object(const Process *process, uint64_t id);
/* NULL if the capture has no word for it. */
const char *process_word(const Process *process, CaptureVocabulary vocabulary, uint32_t value);

/* Since the start of the capture. */
uint64_t process_ns(const Process *process, uint64_t ticks);
uint64_t process_ticks(const Process *process, uint64_t ns);

#endif
