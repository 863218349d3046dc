/* Follows a capture between two *readings*, which load and analyse all of it. A *poll* finds what
 * is new since the last poll, and tells when another reading is worth its cost. One thread may use
 * a follower at a time. */
#ifndef GPUNAMES_ANALYSIS_LIVE_FOLLOWER_H
#define GPUNAMES_ANALYSIS_LIVE_FOLLOWER_H

#include "analysis/live/followed_file.h"

typedef struct FollowedProcess {
    FollowedFile file;
    const char *path;
    bool is_listed;
    uint64_t weight_at_reading;
} FollowedProcess;

/* What the whole capture has come to. The Vulkan below Direct3D is left out of the totals. */
typedef struct FollowedTotals {
    uint64_t stamp; /* It differs once anything more has been recorded. */
    bool is_running;
    uint64_t running_frames, bytes, objects; /* These are of the processes that are running. */
    uint64_t frames, peak_bytes;
    uint64_t incidents, errors;
    uint64_t milestones; /* So many processes have started, ended, or had their first frame. */
} FollowedTotals;

/* A zeroed one is ready. */
typedef struct Follower {
    Interner paths;
    LIST_OF(FollowedProcess *) processes; /* They are in the order of `paths`. */
    const Recording *recording;           /* It is the latest reading, or NULL. */
    FollowedTotals totals, at_reading;
    uint64_t poll_count, polls_with_changes; /* The second counts from the latest reading. */
    size_t count_allowance;

    /* These are from the latest poll, as are each file's frames. */
    bool has_changed;
    bool has_counted_objects; /* Otherwise the total of objects is from earlier. */
    bool counts_at_each_poll; /* Otherwise a new or renamed object is noticed only later. */
    uint64_t at_ns, previous_ns;
    NewMessages messages;
} Follower;

/* A thorough poll notices any change, but its cost grows with the live objects and the files. */
void follower_poll(Follower *follower, const char *capture, bool is_thorough);
/* Call it after each reading, which must have begun after the latest poll. The recording must last
 * until the next call. */
void follower_start_after(Follower *follower, const Recording *recording);

static inline bool follower_is_stale(const Follower *follower) {
    return follower->totals.stamp != follower->at_reading.stamp;
}

/* Whether enough is new to pay for a reading, which also has to write `output_size` bytes. */
bool follower_is_due(const Follower *follower, uint64_t output_size);

/* Whether the process counts in the totals. */
bool follower_counts(const Follower *follower, const FollowedFile *file);

void follower_free(Follower *follower);

#endif
