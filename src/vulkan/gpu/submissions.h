/* A flight is one submitted batch that we follow, and a runway the flights of one queue. */
#ifndef GPUNAMES_VULKAN_GPU_SUBMISSIONS_H
#define GPUNAMES_VULKAN_GPU_SUBMISSIONS_H

#include "progress/submissions.h"
#include "vulkan/batch.h"
#include "vulkan/gpu/marks.h"
#include "vulkan/queues.h"

/* A run of a batch's command buffers in which none comes twice, so that each slot is used once. */
typedef struct Segment {
    uint32_t first_mark, end_mark;
    uint32_t position; /* where it starts */
} Segment;

/* What the GPU writes for a flight. Its marks' timestamps follow, one for each. */
typedef struct FlightResults {
    uint64_t begin, end;
    uint32_t segments_begun; /* one more than there are, once the batch has finished */
    uint32_t padding;
} FlightResults;

typedef enum FlightOutcome {
    FLIGHT_BEING_SUBMITTED,
    FLIGHT_FENCED,
    FLIGHT_UNFENCED, /* only a later call's fence can tell that it is done */
    FLIGHT_REFUSED,  /* the call failed, and nothing of it runs */
} FlightOutcome;

typedef struct Flight {
    struct Flight *next;
    /* Kept from one use to the next. The texts are arrays. */
    VkFence fence;
    VkCommandPool pool;  /* its own, since threads may submit to one queue at once */
    VkQueryPool queries; /* for its begin and end */
    Text own_commands;   /* VkCommandBuffer */
    Text blocks;         /* of its submit record */
    Text marks;          /* Mark, with positions in the batch */
    Text segments;       /* Segment */
    Text steps;          /* the escort's plan */
    Text waits;          /* SemaphoreUse */
    Text host_resets;    /* uint32_t for each mark, where the host reads the queries */
    /* Zeroed for each use. */
    CaptureQueueEvent event;
    uint64_t submitted_ns, retired_ns;
    uint32_t own_commands_used;
    uint32_t label_count;
    uint32_t results_offset, results_size; /* in the runway's buffer; no size means no room */
    uint8_t untimed;                       /* of the batch itself */
    bool has_crumbs;
    bool is_escorted;
    bool holds_slots;
    bool is_ready;      /* until then only the thread that submits it may look at it */
    bool is_concurrent; /* with another thread's call, so it may run before the flights before it */
    bool follows_gap;   /* a batch before it was not followed */
    bool is_last;       /* of its call, and so the one whose fence is used */
    uint32_t outcome;   /* of the last one: a FlightOutcome */
} Flight;

typedef struct Runway {
    QueueState state;
    struct Runway *next;
    Probes *probes;
    Queue *queue;
    FamilyProbes abilities;
    MappedBuffer results; /* a ring */
    uint32_t results_in_use, calls_under_way;
    Flight *oldest, *newest, *spare; /* under the probes' lock */

    /* Held while a call's batches are recorded and listed, so that serials, the list and the ring
     * have one order. No driver is called under it. */
    OsLock order_lock;
    uint32_t results_head;
    bool has_gap;

    /* The rest belongs to whoever holds the collect lock. */

    /* Retired on the word of a fence alone, which a reset signals for abandoned work too. */
    Flight *oldest_doubtful, *newest_doubtful;
    Text progress; /* as last written to the capture */
    uint64_t finished_serial;
    CaptureFlight frontier; /* the oldest unfinished flight as last seen; zero if there is none */
    uint64_t stalled_ns;
    bool is_waiting;   /* the incident is a wait */
    uint32_t incident; /* the number of the one that it is in, or 0 */
} Runway;

/* The queue's, made at the first call; NULL on failure. Thread-safe. */
Runway *runway_of(Probes *probes, Queue *queue);
void runway_destroy_objects(Runway *runway);
void runway_free(Runway *runway);

/* A zeroed flight, with a fence that is not signalled; NULL on failure. */
Flight *runway_take_flight(Runway *runway);
/* Gives the flight zeroed room in the ring, if there is that much. */
bool runway_reserve_results(Runway *runway, Flight *flight, size_t size);
/* Keeps the slots of its timestamps from other command buffers until they have been read. */
void runway_hold_slots(Runway *runway, Flight *flight);
/* Gives back its slots and its room in the ring. In the order of the list. */
void runway_release(Runway *runway, Flight *flight);
/* Back to the spares. */
void runway_recycle(Runway *runway, Flight *flight);

/* One more command buffer of ours, begun; NULL on failure. */
VkCommandBuffer flight_begin_commands(const Runway *runway, Flight *flight);

static inline volatile FlightResults *flight_results(const Runway *runway, const Flight *flight) {
    return (volatile FlightResults *)(void *)((char *)runway->results.bytes +
                                              flight->results_offset);
}

/* What its crumbs show now. */
CaptureFlight flight_progress(const Runway *runway, const Flight *flight);

/* The list grows at its end while it is walked. The walk stops at a flight that is not ready. */
static inline Flight *runway_next(Runway *runway, const Flight *after) {
    os_lock(&runway->probes->lock);
    Flight *flight = after ? after->next : runway->oldest;
    if (flight && !flight->is_ready)
        flight = NULL;
    os_unlock(&runway->probes->lock);
    return flight;
}

#endif
