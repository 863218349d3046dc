#include "analysis/live/follower.h"
#include "base/hash.h"
#include "os/clock.h"

enum {
    /* A reading is due once what is new is this share of what it has to read and write. Readings
     * together then cost a fixed multiple of what is recorded. */
    DUE_DIVISOR = 4,
    /* Any change counts as so many bytes, so that a small capture is read after each. */
    LEAST_CHANGE = 32 << 10,
    /* Only a launcher or a tool changes the file of a process that has ended, so they take turns.
     */
    ENDED_FILES_PER_POLL = 8,
    /* On average a poll reads so many chunks of a process's live objects, with 341 in each. */
    OBJECT_CHUNKS_PER_POLL = 8,
};

static FollowedProcess *process_of(Follower *follower, const char *path) {
    size_t index = intern(&follower->paths, 0, path, strlen(path));
    if (index == follower->processes.count) {
        *LIST_PUSH(follower->processes) = must_allocate(1, sizeof(FollowedProcess));
        follower->processes.items[index]->path = follower->paths.keys.items[index].text;
    }
    return follower->processes.items[index];
}

static void list_files(Follower *follower, const char *capture) {
    Arena arena = {0};
    StringList paths = {0};
    if (os_path_kind(capture) == OS_PATH_FOLDER) {
        recording_list_files(capture, &arena, &paths);
        recording_list_unrecorded(capture, &arena, &paths);
    } else {
        *LIST_PUSH(paths) = capture;
    }
    for (size_t i = 0; i < follower->processes.count; i++)
        follower->processes.items[i]->is_listed = false;
    for (size_t i = 0; i < paths.count; i++)
        process_of(follower, paths.items[i])->is_listed = true;
    free(paths.items);
    arena_free(&arena);
}

bool follower_counts(const Follower *follower, const FollowedFile *file) {
    return file->is_readable &&
           (!file->process || file->process->number < follower->recording->processes.count);
}

static void add_to_totals(Follower *follower, const FollowedProcess *process) {
    FollowedTotals *totals = &follower->totals;
    const FollowedFile *file = &process->file;
    totals->stamp += hash_word(hash_bytes(process->path, strlen(process->path)) ^ file->stamp);
    if (!file->is_readable)
        return;
    totals->incidents += file->header.incidents;
    totals->errors += file->header.messages[CAPTURE_SEVERITY_ERROR];
    totals->milestones += 1U + !file->is_running + (file->header.frames > 0);
    if (!follower_counts(follower, file))
        return;
    totals->frames += file->header.frames;
    if (file->header.memory_peak > totals->peak_bytes)
        totals->peak_bytes = file->header.memory_peak;
    if (!file->is_running)
        return;
    totals->is_running = true;
    totals->running_frames += file->header.frames;
    totals->bytes += file->header.memory_used;
    totals->objects += file->objects.count;
}

static void make_totals(Follower *follower) {
    follower->totals = (FollowedTotals){.stamp = 1};
    for (size_t i = 0; i < follower->processes.count; i++)
        if (follower->processes.items[i]->is_listed)
            add_to_totals(follower, follower->processes.items[i]);
}

static uint64_t now_ns(const Follower *follower) {
    if (!follower->recording || !follower->recording->processes.count)
        return 0;
    uint64_t start = follower->recording->processes.items[0]->header.start_unix_ns;
    uint64_t now = os_unix_ns();
    return now > start ? now - start : 0;
}

static void forget_messages(Follower *follower) {
    message_log_free(&follower->messages.log);
    follower->messages = (NewMessages){0};
}

/* All processes are counted in the same poll, so that their sum is of one moment. */
static void decide_whether_to_count(Follower *follower, bool is_thorough) {
    size_t chunks = 0;
    size_t allowance = 0;
    for (size_t i = 0; i < follower->processes.count; i++) {
        const FollowedFile *file = &follower->processes.items[i]->file;
        chunks += file->is_running ? file->tail.of_objects.count : 0;
        allowance += file->is_running ? OBJECT_CHUNKS_PER_POLL : 0;
    }
    follower->counts_at_each_poll = chunks <= allowance;
    follower->count_allowance += allowance;
    follower->has_counted_objects = is_thorough || follower->count_allowance >= chunks;
    if (follower->has_counted_objects)
        follower->count_allowance = 0;
}

void follower_poll(Follower *follower, const char *capture, bool is_thorough) {
    forget_messages(follower);
    list_files(follower, capture);
    decide_whether_to_count(follower, is_thorough);
    size_t turns = follower->processes.count / ENDED_FILES_PER_POLL + 1;
    for (size_t i = 0; i < follower->processes.count; i++) {
        FollowedProcess *process = follower->processes.items[i];
        FollowedFile *file = &process->file;
        file->frames.list.count = file->frames.gaps.count = 0;
        if (!process->is_listed)
            followed_file_free(file);
        else if (is_thorough || file->is_running || !file->stamp ||
                 i % turns == follower->poll_count % turns)
            followed_file_look(file, process->path, follower->has_counted_objects,
                               &follower->messages);
    }
    uint64_t stamp = follower->totals.stamp;
    make_totals(follower);
    follower->has_changed = follower->totals.stamp != stamp;
    follower->polls_with_changes += follower->has_changed;
    follower->poll_count++;
    follower->previous_ns = follower->at_ns;
    follower->at_ns = now_ns(follower);
}

void follower_start_after(Follower *follower, const Recording *recording) {
    forget_messages(follower);
    follower->recording = recording;
    for (size_t i = 0; i < follower->processes.count; i++) {
        FollowedProcess *followed = follower->processes.items[i];
        followed_file_start_after(&followed->file, NULL);
        followed->weight_at_reading = followed_file_weight(&followed->file);
    }
    const Process *process;
    for (size_t i = 0; (process = recording_process_of_any_level(recording, i)); i++)
        followed_file_start_after(&process_of(follower, process->path)->file, process);
    make_totals(follower);
    follower->at_reading = follower->totals;
    follower->polls_with_changes = 0;
    follower->at_ns = now_ns(follower);
}

static uint64_t distance(uint64_t one, uint64_t other) {
    return one > other ? one - other : other - one;
}

static bool is_enough(uint64_t added, uint64_t whole) {
    return added > 0 && added >= whole / DUE_DIVISOR;
}

bool follower_is_due(const Follower *follower, uint64_t output_size) {
    const FollowedTotals *now = &follower->totals;
    const FollowedTotals *then = &follower->at_reading;
    if (!follower_is_stale(follower))
        return false;
    /* The first few of these are each worth a reading, and so is the end of the run. */
    if (is_enough(distance(now->milestones, then->milestones), then->milestones) ||
        is_enough(distance(now->incidents, then->incidents), then->incidents) ||
        (now->errors && !then->errors) || (!now->is_running && !follower->has_changed))
        return true;
    uint64_t added = follower->polls_with_changes * LEAST_CHANGE;
    uint64_t whole = output_size;
    for (size_t i = 0; i < follower->processes.count; i++) {
        const FollowedProcess *process = follower->processes.items[i];
        uint64_t weight = followed_file_weight(&process->file);
        added += distance(weight, process->weight_at_reading);
        whole += weight < process->file.size ? weight : process->file.size;
    }
    return is_enough(added, whole);
}

void follower_free(Follower *follower) {
    forget_messages(follower);
    for (size_t i = 0; i < follower->processes.count; i++) {
        followed_file_free(&follower->processes.items[i]->file);
        free(follower->processes.items[i]);
    }
    free(follower->processes.items);
    interner_free(&follower->paths);
    *follower = (Follower){0};
}
