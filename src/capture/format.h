/* The layout of a capture file. docs/capture-format.md gives the rules for reading and writing it.
 * Every field is little-endian, fixed-width and naturally aligned, with no implicit padding. */
#ifndef GPUNAMES_CAPTURE_FORMAT_H
#define GPUNAMES_CAPTURE_FORMAT_H

#include <stddef.h>
#include <stdint.h>

#define CAPTURE_MAGIC "GPUNAMES"
#define CAPTURE_SUFFIX ".gpunames"

enum {
    CAPTURE_VERSION = 2,
    CAPTURE_CHUNK_SIZE = 32768, /* the header fills the first chunk */
    CAPTURE_REF_UNIT = 16,
    CAPTURE_MAX_HEAPS = 64,
    CAPTURE_SLOW_FRAMES = 16,
    CAPTURE_MAX_TEXT = 1 << 20, /* bytes of a name, label or message */
    CAPTURE_MAX_TAG = 8 << 20,
    CAPTURE_MAX_LABEL_DEPTH = 256,
    CAPTURE_MAX_STACK_DEPTH = 64,
};

/* A file offset in units of CAPTURE_REF_UNIT; 0 is none. It may point past the end of the file
 * once CAPTURE_FAULT_STOPPED is set. */
typedef uint32_t CaptureRef;

/* ---- Header ---- */

typedef enum CaptureApi {
    CAPTURE_API_VULKAN = 1,
    CAPTURE_API_DIRECT3D = 2,
} CaptureApi;

typedef enum CapturePlatform {
    CAPTURE_PLATFORM_POSIX = 1,
    CAPTURE_PLATFORM_WINDOWS = 2,
} CapturePlatform;

/* The writer holds os_file_lock() while it lives, which tells "running" from "vanished". */
typedef enum CaptureEnd {
    CAPTURE_END_UNKNOWN = 0,
    CAPTURE_END_EXITED = 1,      /* exit handlers ran; the status is not known */
    CAPTURE_END_EXIT_STATUS = 2, /* set by the launcher: end_code is the status */
    CAPTURE_END_SIGNAL = 3,      /* set by the launcher: end_code is the signal */
} CaptureEnd;

enum CaptureOption {
    CAPTURE_OPTION_STACKS = 1 << 0,
    CAPTURE_OPTION_LOG = 1 << 1,
    CAPTURE_OPTION_VALIDATE = 1 << 2,
    CAPTURE_OPTION_AUTO_NAME = 1 << 3,
    CAPTURE_OPTION_GPU_TIME = 1 << 4,
    CAPTURE_OPTION_BREADCRUMBS = 1 << 5,
    CAPTURE_OPTION_HANG_TIMEOUT = 1 << 6,
    CAPTURE_OPTION_PASSES = 1 << 10,
};

enum CaptureFault {
    CAPTURE_FAULT_STOPPED = 1 << 0,       /* the file could not grow: later facts may be missing */
    CAPTURE_FAULT_OUT_OF_MEMORY = 1 << 1, /* an object, name, tag or label was not recorded */
    CAPTURE_FAULT_TEXT_CUT = 1 << 2,      /* some block has CAPTURE_BLOCK_CUT */
    CAPTURE_FAULT_LABELS_CUT = 1 << 3,    /* labels nested deeper than the limit */
    CAPTURE_FAULT_NO_VALIDATION = 1 << 4, /* it was asked for, and was not below the layer */
    CAPTURE_FAULT_UNHOOKED = 1 << 5,    /* some Direct3D function or object could not be followed */
    CAPTURE_FAULT_STACKS_CUT = 1 << 12, /* there were too many: later ones have fewer frames */
};

typedef enum CaptureSeverity {
    CAPTURE_SEVERITY_VERBOSE,
    CAPTURE_SEVERITY_INFO,
    CAPTURE_SEVERITY_WARNING,
    CAPTURE_SEVERITY_ERROR,
    CAPTURE_SEVERITY_COUNT,
} CaptureSeverity;

/* One moment on both clocks. All other times in the file are ticks; two of these give the rate. */
typedef struct CaptureClock {
    uint64_t ticks;
    uint64_t monotonic_ns;
} CaptureClock;

enum CaptureHeapFlag {
    CAPTURE_HEAP_DEVICE_LOCAL = 1 << 0,
};

typedef struct CaptureHeap {
    uint64_t capacity; /* 0 if unknown */
    uint64_t used;
    uint64_t peak;
    uint32_t index; /* the API's own number for it */
    uint32_t flags;
    char adapter[96];
} CaptureHeap;

typedef struct CaptureMoment {
    uint64_t ticks;
    uint32_t frame;
    uint32_t thread;
} CaptureMoment;

/* Each kind of history has chunks of its own, and drops its oldest apart from the others. */
typedef enum CaptureHistoryKind {
    CAPTURE_HISTORY_OBJECTS, /* Destroyed objects. The summary has those that were dropped. */
    CAPTURE_HISTORY_RENAMES,
    CAPTURE_HISTORY_QUEUES, /* Submissions and queue labels. */
    CAPTURE_HISTORY_TIMINGS,
    CAPTURE_HISTORY_MESSAGES,
    CAPTURE_HISTORY_FRAMES,
    CAPTURE_HISTORY_CALLS, /* Calls that blocked. format_frames.h has their layout. */
    CAPTURE_HISTORY_KIND_COUNT,
} CaptureHistoryKind;

/* What ends a frame. Of those that a program has, the last in this list counts. */
typedef enum CaptureFrameSource {
    CAPTURE_FRAME_PRESENT,
    CAPTURE_FRAME_BOUNDARY, /* VK_EXT_frame_boundary */
    CAPTURE_FRAME_MARKER,   /* GPUNAMES_FRAME */
    CAPTURE_FRAME_LABEL,    /* --frame-label */
    CAPTURE_FRAME_SOURCE_COUNT,
} CaptureFrameSource;

enum CaptureFrameFlag {
    CAPTURE_FRAMES_HAVE_GLOB = 1 << 0,  /* --frame-label was given. */
    CAPTURE_FRAMES_HAVE_CALLS = 1 << 1, /* Blocking calls were timed. */
};

/* One of the slowest frames. History has all of its records, even if it lies before a horizon. */
typedef struct CaptureSlowFrame {
    uint64_t ticks; /* How long it took; 0 marks an unused entry. */
    uint32_t frame;
    uint32_t reserved;
} CaptureSlowFrame;

typedef struct CaptureHeader {
    char magic[8];
    uint32_t version;
    uint32_t pid;
    uint64_t file_size; /* a shorter file is truncated; a longer one was growing */
    uint16_t api;
    uint16_t platform;
    uint32_t options;
    uint64_t start_unix_ns;
    CaptureClock start;
    CaptureClock latest[2]; /* written in turn, so that a kill leaves one whole */
    uint32_t latest_index;
    uint32_t end;
    uint32_t end_code;
    uint32_t faults;
    uint64_t stopped_ticks; /* with CAPTURE_FAULT_STOPPED */
    uint64_t history_limit;
    uint64_t dropped_bytes;   /* of history */
    uint64_t dropped_objects; /* destroy records among them that no summary has */
    uint64_t horizon_ticks;   /* the latest of `horizons`; 0 if nothing was dropped */
    uint64_t messages[CAPTURE_SEVERITY_COUNT]; /* all of them, dropped or not */
    uint64_t memory_used;
    uint64_t memory_peak;
    uint32_t heap_count;
    uint32_t incidents;     /* how many have been recorded whole */
    uint32_t pid_namespace; /* tells apart processes that have one pid; 0 if it is not known */
    uint32_t reserved[13];
    uint32_t frames; /* frames ended so far, which is the number of the current frame */
    uint32_t frames_by_source[CAPTURE_FRAME_SOURCE_COUNT]; /* All are 0 in version 1. */
    uint32_t frame_flags;
    uint32_t reserved_after_frames[10];
    CaptureHeap heaps[CAPTURE_MAX_HEAPS];
    char program[256]; /* base name; these strings end in NUL */
    char command_line[2048];
    /* Version 1 ends here. */
    CaptureMoment horizons[8]; /* Each CaptureHistoryKind is whole after its moment. */
    CaptureSlowFrame slow_frames[CAPTURE_SLOW_FRAMES];
    uint64_t peak_ticks;         /* When `memory_peak` was held, and most of it was bound. */
    uint32_t summary_generation; /* Summary chunks of this generation count; 0 if there is none. */
    uint32_t reserved_after_summary[29];
} CaptureHeader;

/* ---- Chunks ---- */

typedef enum CaptureChunkKind {
    CAPTURE_CHUNK_UNUSED = 0, /* all zero: skip CAPTURE_CHUNK_SIZE bytes */
    CAPTURE_CHUNK_OBJECTS = 1,
    CAPTURE_CHUNK_BLOCKS = 2,  /* reached only through refs */
    CAPTURE_CHUNK_PINNED = 3,  /* records that are never dropped */
    CAPTURE_CHUNK_HISTORY = 4, /* records of one writer, in the ring */
    CAPTURE_CHUNK_PACKED = 5,  /* history, packed as capture/packing.h describes */
    CAPTURE_CHUNK_SUMMARY = 6, /* records that stand in for destroyed objects */
} CaptureChunkKind;

/* The generation of a history chunk that its writer fills, copies elsewhere, and fills again. */
#define CAPTURE_GENERATION_OPEN UINT32_MAX

typedef struct CaptureChunk {
    uint32_t kind;
    uint32_t span;     /* in chunks; above 1 only for one large block */
    uint64_t sequence; /* records: order of first use, from 1; 0 while being recycled */
    uint32_t used;     /* records: bytes committed after this header */
    uint32_t writer;   /* records: the stream that they belong to */
    /* A summary chunk is of this generation. A history chunk is taken in by it, if it is not 0. */
    uint32_t generation;
    uint32_t history_kind;
} CaptureChunk;

/* ---- Blocks: the variable part of an object or a record ---- */

/* `length` bytes follow. Text has no NUL in it or after it. Inside a record, blocks stand one
 * after another, each padded to 8 bytes. */
typedef struct CaptureBlock {
    uint32_t aux; /* attributes of a slot: ref of the next one; labels: colour 0xAABBGGRR or 0 */
    uint32_t length_and_kind; /* length << 8 | CAPTURE_BLOCK_CUT | kind */
} CaptureBlock;

enum {
    CAPTURE_BLOCK_CUT = 0x80,
    CAPTURE_BLOCK_KIND_MASK = 0x7f
};

typedef enum CaptureBlockKind {
    /* Of objects. A slot lists its attributes newest first, and so does a destroy record. */
    CAPTURE_BLOCK_NAME = 1,        /* text */
    CAPTURE_BLOCK_TAG = 2,         /* CaptureTag, data */
    CAPTURE_BLOCK_SHAPE = 3,       /* CaptureShape */
    CAPTURE_BLOCK_SOURCE = 4,      /* CaptureRelative: what a view shows; memory's last resource */
    CAPTURE_BLOCK_BINDING = 5,     /* CaptureBinding; one for each plane */
    CAPTURE_BLOCK_MEMORY = 6,      /* CaptureMemory: the object holds `size` bytes of a heap */
    CAPTURE_BLOCK_SHADER = 7,      /* CaptureShader, the name that it had when it was used */
    CAPTURE_BLOCK_LEAKED = 8,      /* CaptureMoment: when its device or instance went */
    CAPTURE_BLOCK_DETAIL = 9,      /* text: adapter name, engine name, queue family */
    CAPTURE_BLOCK_INDEX = 10,      /* uint64_t: a swapchain image's index, a pool's queue family */
    CAPTURE_BLOCK_REFERENCES = 11, /* uint64_t: a Direct3D object's count when the process exited */
    CAPTURE_BLOCK_ADDRESS = 12,    /* uint64_t: a buffer's device address */
    CAPTURE_BLOCK_PROGRESS = 13,   /* of a queue: CaptureProgress, CaptureSubmissionProgress[] */
    CAPTURE_BLOCK_SPARSE = 14,     /* CaptureSparse (format_memory.h), CaptureSparseRange[] */
    /* uint64_t: what a Direct3D 12 resource's description gives, where `size` is the device's */
    CAPTURE_BLOCK_DESCRIBED_SIZE = 15,
    CAPTURE_BLOCK_CODE_NAME = 20, /* CaptureCodeName, text; a pipeline has one for each stage */
    /* Of labels and submissions. Labels are text, and open ones come oldest first. */
    CAPTURE_BLOCK_LABEL_BEGIN = 32,
    CAPTURE_BLOCK_LABEL_END = 33,
    CAPTURE_BLOCK_LABEL_INSERT = 34,
    CAPTURE_BLOCK_OPEN_QUEUE_LABEL = 35,
    CAPTURE_BLOCK_OPEN_COMMAND_LABEL = 36,
    CAPTURE_BLOCK_COMMAND_BUFFER = 37, /* uint64_t id: the labels that follow are its own */
    CAPTURE_BLOCK_WAIT = 38,           /* CaptureSync */
    CAPTURE_BLOCK_SIGNAL = 39,         /* CaptureSync: a semaphore or a fence */
    /* Of messages, which also have open labels. */
    CAPTURE_BLOCK_MESSAGE_ID = 48,           /* text */
    CAPTURE_BLOCK_MESSAGE_TEXT = 49,         /* text */
    CAPTURE_BLOCK_MESSAGE_OBJECT = 50,       /* CaptureMention, the name that it had then */
    CAPTURE_BLOCK_MESSAGE_RESULT = 51,       /* text: the VkResult that a driver's note is about */
    CAPTURE_BLOCK_INSERTED_QUEUE_LABEL = 52, /* text: inserted after the last begin or end */
    CAPTURE_BLOCK_INSERTED_COMMAND_LABEL = 53, /* text: the same */
    CAPTURE_BLOCK_MESSAGE_GROUP = 60, /* empty; `aux` is the number of its CaptureMessageGroup */
    /* Of incidents, which may also have DETAIL. */
    CAPTURE_BLOCK_FAULT = 64, /* CaptureFaultAddress */
} CaptureBlockKind;

typedef struct CaptureTag {
    uint64_t key[2]; /* Vulkan: key[0]; Direct3D: the GUID's 16 bytes */
} CaptureTag;

typedef struct CaptureShape {
    uint32_t width, height, depth;
    uint32_t layers;
    uint32_t mip_levels;
    uint32_t samples;
} CaptureShape;

typedef struct CaptureRelative {
    uint64_t id; /* 0 if it is not known */
    uint64_t handle;
} CaptureRelative;

typedef struct CaptureBinding {
    CaptureRelative memory;
    uint64_t offset;
    uint64_t size;
    uint64_t ticks;
} CaptureBinding;

typedef struct CaptureMemory {
    uint32_t heap;       /* index into the header's heaps; UINT32_MAX if they were full */
    uint32_t type_index; /* the API's memory type */
} CaptureMemory;

typedef struct CaptureShader {
    uint64_t module_id; /* 0 where the name was chained to the stage, and so is final */
} CaptureShader;

typedef enum CaptureCodeOrigin {
    CAPTURE_CODE_HASH,
    CAPTURE_CODE_ENTRY_POINT,
    CAPTURE_CODE_FILE,
} CaptureCodeOrigin;

/* The name that a shader's code gives it. */
typedef struct CaptureCodeName {
    uint32_t origin; /* a CaptureCodeOrigin */
} CaptureCodeName;

/* ---- Objects ---- */

enum CaptureObjectFlag {
    CAPTURE_OBJECT_LEAKED = 1 << 0,
    CAPTURE_OBJECT_IMPLICIT = 1 << 1,   /* the program never has to destroy it itself */
    CAPTURE_OBJECT_ADOPTED = 1 << 2,    /* first seen when it was named: its creation is unknown */
    CAPTURE_OBJECT_SIZED = 1 << 3,      /* `size` is known */
    CAPTURE_OBJECT_SHARED = 1 << 4,     /* memory that has had more than one resource */
    CAPTURE_OBJECT_RELEASED = 1 << 5,   /* a Direct3D object that the program no longer holds. What
                                           it still holds of such a device has leaked */
    CAPTURE_OBJECT_HELD = 1 << 6,       /* an implicit Direct3D object that the program holds */
    CAPTURE_OBJECT_SPARSE = 1 << 8,     /* `size` is address space, and no memory */
    CAPTURE_OBJECT_END_UNSEEN = 1 << 9, /* in a destroy record: its owner went, and it is not known
                                           whether the program had destroyed it */
    CAPTURE_OBJECT_TEXTURE = 1 << 13,   /* a Direct3D 12 resource that is no buffer */
    CAPTURE_OBJECT_STAGING = 1 << 14,   /* a Direct3D resource for uploads or for reading back */
    CAPTURE_OBJECT_IMPORTED = 1 << 15,  /* its memory was allocated elsewhere */
};

typedef struct CaptureObject {
    uint64_t id; /* unique in the file, not in order of creation; 0 marks a free slot */
    uint64_t parent;
    CaptureMoment created;
    uint64_t size;
    uint32_t stack; /* a CaptureStack's id, or 0 */
    uint32_t usage;
    uint32_t format; /* 0 for none */
    uint16_t flags;
    uint16_t type; /* a CaptureType's index */
    uint64_t handle;
} CaptureObject;

/* An object that is live or leaked. Each change commits with one store and then bumps `revision`,
 * before any block is reused: a reader of a running program retries until id and revision hold. */
typedef struct CaptureLiveObject {
    CaptureObject object;
    CaptureRef name;
    CaptureRef attributes;
    uint16_t revision;
    /* The rest is the writer's own and means nothing to a reader. */
    uint16_t scope;
    CaptureRef self;
    CaptureRef twin;
    uint32_t position;
    uint64_t companion;
} CaptureLiveObject;

/* ---- Records ---- */

/* A reader skips kinds of record and block that it does not know. */
typedef struct CaptureRecord {
    uint32_t size; /* with this header; a multiple of 8 */
    uint32_t kind;
} CaptureRecord;

typedef enum CaptureRecordKind {
    CAPTURE_RECORD_PART = 1, /* CapturePart, bytes */
    /* Pinned. A reader may meet a use before its definition. */
    CAPTURE_RECORD_TYPE = 2,              /* CaptureType, NAME block */
    CAPTURE_RECORD_WORD = 3,              /* CaptureWord, NAME block */
    CAPTURE_RECORD_MODULE = 4,            /* CaptureModule, NAME block with the path */
    CAPTURE_RECORD_STACK = 5,             /* CaptureStack, CaptureFrame[depth] innermost first */
    CAPTURE_RECORD_UNKNOWN_EXTENSION = 8, /* uint64_t 0, NAME block: the program enabled it */
    CAPTURE_RECORD_SYMBOL_TEXT = 9,       /* CaptureSymbolText (symbol_records.h), NAME block */
    CAPTURE_RECORD_FRAME_SYMBOLS = 10,    /* CaptureFrameSymbols, CaptureSymbol[count] */
    CAPTURE_RECORD_MESSAGE_SAMPLE = 12,   /* as a message: the first of the group that follows */
    CAPTURE_RECORD_MESSAGE_GROUP = 13,    /* CaptureMessageGroup, which is updated in place */
    /* History. An object may also still be in its slot: the destroy record wins. */
    CAPTURE_RECORD_DESTROY = 16, /* CaptureDestroy, NAME block if named, attribute blocks */
    CAPTURE_RECORD_RENAME = 17,  /* CaptureRename, NAME block with the name that went */
    CAPTURE_RECORD_PRESENT = 18, /* CaptureMoment: the end of that frame */
    CAPTURE_RECORD_MESSAGE = 19, /* CaptureMessage, blocks; the first errors are pinned */
    /* CaptureQueueEvent, the open queue labels, then one label that begins, ends or is inserted. */
    CAPTURE_RECORD_QUEUE_LABEL = 20,
    /* CaptureQueueEvent, the open labels of both kinds, waits, command buffers each followed by
     * its labels, and signals. So it can be read with no record before it. */
    CAPTURE_RECORD_SUBMIT = 21,
    /* CaptureTiming, uint64_t times[count], then the content of its submit record again. */
    CAPTURE_RECORD_TIMING = 22,
    /* The first few of these are pinned. */
    CAPTURE_RECORD_INCIDENT = 23, /* CaptureIncident, blocks */
    /* CaptureIncidentWork, CaptureUnmet[unmet_count], then the content of a submit record. */
    CAPTURE_RECORD_INCIDENT_WORK = 24,
    /* As a destroy record, and right after a shortened one, of an object that is too large for one
     * chunk. It counts only if that one is there. */
    CAPTURE_RECORD_DESTROY_WHOLE = 25,
    /* In the summary. */
    CAPTURE_RECORD_OBJECT_GROUP = 26,   /* CaptureObjectGroup, NAME block with a name or pattern */
    CAPTURE_RECORD_OBJECT_CHANGES = 27, /* uint64_t: a group's number; CaptureObjectChange[] */
    CAPTURE_RECORD_OBJECT_OVERLAP = 28, /* uint64_t: a group's number; CaptureAmount */
    /* Pinned, and updated in place. format_memory.h has their layout. */
    CAPTURE_RECORD_REFUSAL = 48, /* CaptureRefusal, NAME block with the result */
    CAPTURE_RECORD_BUDGET = 49,  /* CaptureBudget */
} CaptureRecordKind;

/* A piece of a record too large for a chunk. The pieces follow one another in one writer's
 * stream, and together are the whole record, header included. */
typedef struct CapturePart {
    uint32_t offset;
    uint32_t total;
} CapturePart;

typedef enum CaptureRole {
    CAPTURE_ROLE_OTHER,
    CAPTURE_ROLE_INSTANCE,
    CAPTURE_ROLE_DEVICE,
    CAPTURE_ROLE_QUEUE,
    CAPTURE_ROLE_MEMORY,
    CAPTURE_ROLE_BUFFER,
    CAPTURE_ROLE_IMAGE,
    CAPTURE_ROLE_VIEW,
    CAPTURE_ROLE_PIPELINE,
    CAPTURE_ROLE_SWAPCHAIN,
} CaptureRole;

/* Which set of words spells a number. Usage words are for single bits. */
typedef enum CaptureVocabulary {
    CAPTURE_WORDS_NONE,
    CAPTURE_WORDS_FORMAT,
    CAPTURE_WORDS_BUFFER_USAGE,
    CAPTURE_WORDS_IMAGE_USAGE,
    CAPTURE_WORDS_MEMORY_PROPERTY,
    CAPTURE_WORDS_BIND_FLAGS,
    CAPTURE_WORDS_RESOURCE_FLAGS,
} CaptureVocabulary;

typedef struct CaptureType {
    uint16_t index;
    uint16_t role;
    uint32_t usage_vocabulary;
} CaptureType;

typedef struct CaptureWord {
    uint32_t vocabulary;
    uint32_t value;
} CaptureWord;

typedef struct CaptureModule {
    uint32_t id; /* from 1 */
    uint32_t build_id_size;
    uint8_t build_id[32]; /* ELF: the GNU build id; PE: time stamp, image size, checksum */
} CaptureModule;

typedef struct CaptureStack {
    uint32_t id;    /* from 1 */
    uint32_t depth; /* up to 32, or CAPTURE_MAX_STACK_DEPTH with the stacks option */
} CaptureStack;

typedef struct CaptureFrame {
    uint64_t address; /* a return address: ELF, as in the file; PE, from the image base */
    uint32_t module;  /* 0: in none, and the address is absolute */
    uint32_t reserved;
} CaptureFrame;

typedef struct CaptureDestroy {
    CaptureObject object;
    CaptureMoment destroyed;
} CaptureDestroy;

enum CaptureGroupTrait {
    CAPTURE_GROUP_NAMED = 1 << 0,
    CAPTURE_GROUP_HOLDS_MEMORY = 1 << 1, /* Its objects take their size from `heap`. */
    CAPTURE_GROUP_BOUND = 1 << 2,
};

/* What the objects of a group share, besides the pattern of their names. */
typedef struct CaptureObjectKey {
    uint32_t stack; /* 0 if it is not known, or where they differ in it */
    uint32_t usage;
    uint16_t type;
    uint16_t flags;
    uint16_t traits;
    uint16_t heap;
} CaptureObjectKey;

/* A group's counts are true at the end of each interval. With 0 they are true at every moment. */
typedef struct CaptureResolution {
    uint16_t time_shift;  /* In frame 0, an interval is 2 to this power ticks. */
    uint16_t frame_level; /* Later it is 1 frame at level 1, and each level doubles it. */
} CaptureResolution;

/* Destroyed objects that history no longer lists one by one. */
typedef struct CaptureObjectGroup {
    CaptureObjectKey key;
    uint64_t count, bytes; /* of all its objects together */
    uint64_t first, last;  /* the ticks of the first creation and of the last destruction */
    uint32_t number;       /* from 1 */
    CaptureResolution resolution;
} CaptureObjectGroup;

/* The changes up to a moment add up to what was alive of a group then. They wrap, to subtract. */
typedef struct CaptureObjectChange {
    uint64_t ticks;
    uint64_t bytes;
    uint64_t bound_bytes;
    uint32_t count;
    uint32_t frame;
} CaptureObjectChange;

/* In an overlap record: of a group's objects that were destroyed in any one interval, no more than
 * this were alive at once. Bytes are an object's size or what was bound to it, if that is more. */
typedef struct CaptureAmount {
    uint64_t count, bytes;
} CaptureAmount;

typedef struct CaptureRename {
    uint64_t id;
    uint32_t frame;
    uint32_t revision; /* the slot's before the change, which orders renames between writers */
} CaptureRename;

typedef enum CaptureSender {
    CAPTURE_SENDER_BELOW, /* validation, another layer, the loader or the driver */
    CAPTURE_SENDER_PROGRAM,
    CAPTURE_SENDER_GPUNAMES,
} CaptureSender;

typedef struct CaptureMessage {
    CaptureMoment at;
    uint16_t severity;
    uint16_t sender;
    int32_t id_number;
} CaptureMessage;

/* What the messages of a group share, besides their sender and severity. */
typedef enum CaptureLikeness {
    CAPTURE_LIKENESS_EQUAL,
    CAPTURE_LIKENESS_NUMBERS, /* They differ only in the numbers of their text, names and labels. */
    CAPTURE_LIKENESS_ID,
    CAPTURE_LIKENESS_SEVERITY,
    CAPTURE_LIKENESS_COUNT,
} CaptureLikeness;

/* The count includes the messages that history still has. */
typedef struct CaptureMessageGroup {
    uint64_t count;
    CaptureMoment last;
    uint32_t number; /* from 1 */
    uint32_t likeness;
} CaptureMessageGroup;

typedef struct CaptureMention {
    CaptureRelative object;
    uint32_t type;     /* a CaptureType's index, or 0 */
    uint32_t api_type; /* as the sender gave it */
} CaptureMention;

enum CaptureEventFlag {
    /* One label of a Direct3D immediate context, so that the event's time is the label's. */
    CAPTURE_EVENT_IMMEDIATE = 1 << 0,
};

typedef struct CaptureQueueEvent {
    uint64_t queue;
    uint64_t serial; /* counts the queue's events of both kinds, from 1 */
    CaptureMoment at;
    uint64_t began_ticks;  /* when the innermost open label of the record's own kind was begun */
    uint32_t hidden_depth; /* open labels past the limit, of the record's own kind */
    uint32_t flags;
} CaptureQueueEvent;

typedef struct CaptureSync {
    uint64_t id;
    uint64_t value; /* of a timeline semaphore */
} CaptureSync;

/* A time below CAPTURE_UNTIMED_END is none, and says why. */
typedef enum CaptureUntimed {
    CAPTURE_UNTIMED_NO_RESULT,
    CAPTURE_UNTIMED_NO_TIMESTAMPS,
    CAPTURE_UNTIMED_NO_QUERY,
    CAPTURE_UNTIMED_MULTIVIEW,
    CAPTURE_UNTIMED_SECONDARY_CONTENTS,
    CAPTURE_UNTIMED_SUSPENDED,
    CAPTURE_UNTIMED_SIMULTANEOUS,
    CAPTURE_UNTIMED_PROTECTED,
    CAPTURE_UNTIMED_DEVICE_GROUP,
    CAPTURE_UNTIMED_WRAPPED,
    CAPTURE_UNTIMED_OVERWRITTEN,
    CAPTURE_UNTIMED_EMPTY, /* a batch with no command buffer */
    CAPTURE_UNTIMED_DISCONTINUOUS,
    CAPTURE_UNTIMED_PER_TILE,
    CAPTURE_UNTIMED_END = 16,
} CaptureUntimed;

/* A time's bits from this one up count the restarts of its queue's counter. Two times that differ
 * there have no duration between them. */
enum {
    CAPTURE_TIME_EPOCH_SHIFT = 52
};

/* Times are nanoseconds on the queue's own clock. There is one for each command label of the
 * submission: first for the begins of the open ones, then for its own. */
typedef struct CaptureTiming {
    uint64_t begin, end; /* of the batch */
    int64_t offset_ns;   /* added to a time, it gives nanoseconds from the header's start */
    uint64_t error_ns;   /* of the offset, at most */
    uint32_t count;
    uint32_t is_calibrated; /* by the driver; else bounded by when the CPU saw the work */
} CaptureTiming;

/* How far the GPU has come in one submission, as positions among its labels. Counting each begin,
 * end and insert from 0, label k is at position 2k + 2, and the commands just before it at 2k + 1.
 * Nothing is known of a position between a `_to` and its `_from`. */
typedef struct CaptureSubmissionProgress {
    uint64_t serial;
    uint32_t finished_to, started_to;         /* 0: nowhere */
    uint32_t unfinished_from, unstarted_from; /* UINT32_MAX: nowhere */
} CaptureSubmissionProgress;

static inline CaptureSubmissionProgress capture_progress_unknown(uint64_t serial) {
    return (CaptureSubmissionProgress){
        .serial = serial, .unfinished_from = UINT32_MAX, .unstarted_from = UINT32_MAX};
}

static inline CaptureSubmissionProgress capture_progress_finished(uint64_t serial) {
    CaptureSubmissionProgress progress = capture_progress_unknown(serial);
    progress.finished_to = progress.started_to = UINT32_MAX;
    return progress;
}

typedef struct CaptureProgress {
    uint64_t ticks;           /* when it last changed */
    uint64_t finished_serial; /* the queue's submissions up to this one are done */
} CaptureProgress;

typedef enum CaptureIncidentKind {
    CAPTURE_INCIDENT_HANG = 1,
    CAPTURE_INCIDENT_WAIT = 2,    /* no progress, for want of a semaphore */
    CAPTURE_INCIDENT_LOST = 3,    /* the device */
    CAPTURE_INCIDENT_RESUMED = 4, /* the queue of incident `number` has gone on */
} CaptureIncidentKind;

typedef struct CaptureIncident {
    CaptureMoment at;
    uint64_t object; /* the queue or device */
    uint64_t stalled_ns;
    uint32_t number; /* from 1 */
    uint32_t kind;
} CaptureIncident;

typedef struct CaptureIncidentWork {
    CaptureSubmissionProgress progress;
    uint32_t number;
    uint32_t unmet_count;
} CaptureIncidentWork;

/* A timeline semaphore that has not reached the value that the batch waits for. */
typedef struct CaptureUnmet {
    CaptureSync wait;
    uint64_t current;
} CaptureUnmet;

typedef struct CaptureFaultAddress {
    uint64_t address;
    uint64_t precision; /* a power of two: the address is right only to that */
    uint32_t kind;      /* a VkDeviceFaultAddressTypeEXT */
    uint32_t reserved;
} CaptureFaultAddress;

_Static_assert(offsetof(CaptureHeader, frames) == 256, "capture layout");
_Static_assert(offsetof(CaptureHeader, horizons) == 10816, "capture layout");
_Static_assert(sizeof(CaptureChunk) == 32, "capture layout");
_Static_assert(sizeof(CaptureObject) == 64, "capture layout");
_Static_assert(sizeof(CaptureLiveObject) == 96, "capture layout");

enum {
    CAPTURE_OBJECTS_PER_CHUNK =
        (CAPTURE_CHUNK_SIZE - sizeof(CaptureChunk)) / sizeof(CaptureLiveObject)
};

static inline size_t capture_padded(size_t size) {
    return (size + 7) & ~(size_t)7;
}

static inline CaptureBlock capture_block(unsigned kind_and_cut, size_t length, uint32_t aux) {
    return (CaptureBlock){aux, (uint32_t)length << 8 | kind_and_cut};
}

static inline uint32_t capture_block_length(const CaptureBlock *block) {
    return block->length_and_kind >> 8;
}

static inline unsigned capture_block_kind(const CaptureBlock *block) {
    return block->length_and_kind & CAPTURE_BLOCK_KIND_MASK;
}

/* The room that a block of this length takes in a record. */
static inline size_t capture_block_size(size_t length) {
    return sizeof(CaptureBlock) + capture_padded(length);
}

#endif
