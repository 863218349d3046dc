/* The bound on what a summary's intervals hide, against a model that remembers every object. */
#include "capture/lifetime_counts.h"

#include "random.h"
#include "unit.h"

#include <stdlib.h>

enum {
    SEEDS = 60,
    MOST_THREADS = 4,
    OBJECTS = 1200, /* of each thread */
    CHUNK = 50,
    TICKS_PER_FRAME = 1 << 18,
    MOST_CHANGES = 24
};

typedef struct Life {
    CaptureMoment start, end;
    uint64_t bytes;
} Life;

static Life lives[MOST_THREADS][OBJECTS];

static CaptureMoment moment_at(uint64_t ticks, bool has_frames) {
    return (CaptureMoment){.ticks = ticks, .frame = has_frames ? ticks / TICKS_PER_FRAME : 0};
}

static void plan_thread(Life *life, uint32_t longest, bool has_frames) {
    uint64_t now = TICKS_PER_FRAME;
    for (size_t i = 0; i < OBJECTS; i++) {
        uint64_t pause = 2 + below(TICKS_PER_FRAME / 4);
        uint64_t length =
            longest && below(3) == 0 ? below(longest) : 1 + below((uint32_t)pause - 1);
        now += pause;
        life[i] = (Life){.start = moment_at(length < now ? now - length : 1, has_frames),
                         .end = moment_at(now, has_frames),
                         .bytes = 1 + below(1000)};
    }
}

/* Threads hand in whole chunks, in any order among each other. */
static void add_in_chunks(LifetimeCounts *counts, uint32_t threads) {
    size_t added[MOST_THREADS] = {0};
    for (size_t left = (size_t)threads * OBJECTS; left > 0;) {
        uint32_t thread = below(threads);
        for (size_t i = 0; i < CHUNK && added[thread] < OBJECTS; i++, left--) {
            const Life *life = &lives[thread][added[thread]++];
            CaptureObjectChange start = {.ticks = life->start.ticks,
                                         .frame = life->start.frame,
                                         .count = 1,
                                         .bytes = life->bytes};
            assert_true(lifetime_counts_add(counts, &start, &life->end, 0));
            lifetime_counts_limit(counts, MOST_CHANGES, 0);
        }
    }
}

static uint64_t interval_of(CaptureResolution resolution, CaptureMoment moment) {
    if (!moment.frame)
        return moment.ticks >> resolution.time_shift;
    return resolution.frame_level ? 1ULL << 62 | moment.frame >> (resolution.frame_level - 1)
                                  : moment.ticks;
}

/* The most is alive just before one of them goes. */
static CaptureAmount true_overlap(CaptureResolution resolution, size_t count) {
    const Life *all = (const Life *)lives;
    CaptureAmount most = {0};
    for (const Life *going = all; going < all + count; going += 1 + below(8)) {
        CaptureAmount alive = {0};
        for (const Life *life = all; life < all + count; life++) {
            if (life->start.ticks > going->end.ticks || life->end.ticks < going->end.ticks ||
                interval_of(resolution, life->end) != interval_of(resolution, going->end))
                continue;
            alive.count++;
            alive.bytes += life->bytes;
        }
        most.count = alive.count > most.count ? alive.count : most.count;
        most.bytes = alive.bytes > most.bytes ? alive.bytes : most.bytes;
    }
    return most;
}

static void it_is_never_too_low_and_stays_small_for_objects_that_follow_each_other(void **state) {
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        random_state = seed;
        uint32_t threads = 1 + below(MOST_THREADS);
        uint32_t longest = seed % 3 ? TICKS_PER_FRAME << below(7) : 0;
        for (uint32_t thread = 0; thread < threads; thread++)
            plan_thread(lives[thread], longest, seed % 2);
        LifetimeCounts counts = {0};
        add_in_chunks(&counts, threads);
        CaptureAmount bound = overlap_bound(&counts.overlap);
        CaptureAmount truth = true_overlap(counts.resolution, (size_t)threads * OBJECTS);
        assert_in_range(bound.count, truth.count, longest ? 30 * truth.count : 12 * threads);
        assert_true(bound.bytes >= truth.bytes);
        LIST_FREE(counts.changes);
        LIST_FREE(counts.overlap.sequences);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_never_too_low_and_stays_small_for_objects_that_follow_each_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
