/* One capture file, read into memory. All that hangs from a process lives as long as it does. */
#ifndef GPUNAMES_MODEL_PROCESS_H
#define GPUNAMES_MODEL_PROCESS_H

#include "base/containers.h"
#include "capture/reader.h"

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
    struct Resolver *resolver;
    const char *problem; /* why there is no resolver */
    bool was_opened;
} Module;

typedef struct Stack {
    const CaptureFrame *frames;
    size_t depth;
    const struct Symbol *symbols; /* NULL until they are resolved */
    size_t symbol_count;
    const struct Symbol *site;
} Stack;

typedef struct EarlierName {
    CaptureRename facts;
    const char *name;
} EarlierName;

/* What is wanted of a file: history can be large, and most questions need little of it. */
enum LoadPart {
    LOAD_OBJECTS = 1 << 0, /* without it, only instances, devices and queues */
    LOAD_EARLIER_NAMES = 1 << 1,
};

typedef struct Process {
    const char *path;
    Bytes file;
    bool owns_mapping;
    CaptureHeader header;
    CaptureDamage damage;
    bool is_running;
    size_t number;     /* its place among the capture's processes, which may share a pid */
    uint64_t id_base;  /* makes ids unique in the whole capture */
    uint64_t start_ns; /* after the start of the capture's first process */
    double ns_per_tick;
    uint64_t last_ticks; /* of anything that was recorded */

    Arena arena;
    ObjectType types[PROCESS_MAX_TYPES];
    LIST_OF(const char *) words;
    LIST_OF(const char *) unknown_extensions;
    LIST_OF(Module) modules;
    LIST_OF(Stack) stacks;
    LIST_OF(struct Symbol) frame_symbols;
    IdMap word_index, module_index, stack_index, frame_index, object_index;
    LIST_OF(Object) objects;            /* in no order */
    LIST_OF(CaptureMoment) presents;    /* by frame */
    LIST_OF(EarlierName) earlier_names; /* by id, then oldest first */
} Process;

/* The bytes must outlive the process. Unless it is readable, only its header is filled in. */
CaptureVerdict process_load(Process *process, Bytes file, unsigned parts);
void process_free(Process *process);

/* Passes over the file's records again, for questions that need not keep them. */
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
