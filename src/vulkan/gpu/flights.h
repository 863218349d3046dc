/* A flight is one submitted batch that we follow, and a runway the flights of one queue. */
#ifndef GPUNAMES_VULKAN_GPU_FLIGHTS_H
#define GPUNAMES_VULKAN_GPU_FLIGHTS_H

#include "vulkan/batch.h"
#include "vulkan/gpu/marks.h"
#include "vulkan/gpu/timing.h"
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
    VkQueryPool queries; /* for its begin and end */
    Text own_commands;   /* VkCommandBuffer */
    Text blocks;         /* of its submit record */
    Text marks;          /* Mark, with positions in the batch */
    Text segments;       /* Segment */
    Text waits;          /* SemaphoreUse */
    Text host_resets;    /* uint32_t for each mark, where the host reads the queries */
    /* Zeroed for each use. */
    CaptureQueueEvent event;
    uint64_t submitted_ns;
    uint32_t own_commands_used;
    uint32_t label_count;
    uint32_t results_offset, results_size; /* in the runway's buffer; no size means no room */
    uint8_t untimed;                       /* of the batch itself */
    bool has_crumbs;
    bool follows_gap; /* a batch before it was not followed */
    bool is_last;     /* of its call, and so the one whose fence is used */
    uint32_t outcome; /* of the last one: a FlightOutcome */
} Flight;

/* The thread that submits owns the pool and the head of the ring; whoever collects owns the rest.
 * The probes' lock guards the two lists. */
typedef struct Runway {
    struct Runway *next;
    Probes *probes;
    Queue *queue;
    FamilyProbes abilities;
    VkCommandPool pool;
    MappedBuffer results; /* a ring */
    uint32_t results_head, results_in_use;
    bool has_gap;
    Flight *oldest, *newest, *spare;

    QueueClock clock;
    Text progress; /* as last written to the capture */
    uint64_t finished_serial;
    CaptureFlight frontier; /* the oldest unfinished flight as last seen; zero if there is none */
    uint64_t stalled_ns;
    bool is_waiting;   /* the incident is a wait */
    uint32_t incident; /* the number of the one that it is in, or 0 */
} Runway;

/* NULL on failure. */
Runway *runway_create(Probes *probes, Queue *queue);
void runway_destroy_objects(Runway *runway);
void runway_free(Runway *runway);

/* A zeroed flight, with a fence that is not signalled; NULL on failure. */
Flight *runway_take_flight(Runway *runway);
/* Gives the flight zeroed room in the ring, if there is that much. */
bool runway_reserve_results(Runway *runway, Flight *flight, size_t size);
/* Back to the spares, with its room in the ring. */
void runway_recycle(Runway *runway, Flight *flight);

/* One more command buffer of ours, begun; NULL on failure. */
VkCommandBuffer flight_begin_commands(const Runway *runway, Flight *flight);

static inline volatile FlightResults *flight_results(const Runway *runway, const Flight *flight) {
    return (volatile FlightResults *)(void *)((char *)runway->results.bytes +
                                              flight->results_offset);
}

/* What its crumbs show now. */
CaptureFlight flight_progress(const Runway *runway, const Flight *flight);

/* The list grows at its end while it is walked. */
static inline Flight *runway_next(Runway *runway, const Flight *after) {
    os_lock(&runway->probes->lock);
    Flight *flight = after ? after->next : runway->oldest;
    os_unlock(&runway->probes->lock);
    return flight;
}

#endif
