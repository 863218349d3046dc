#include "analysis/live/followed_file.h"
#include "base/hash.h"
#include "os/file_read.h"

enum {
    FOLLOWED_KINDS = 1 << CAPTURE_HISTORY_FRAMES | 1 << CAPTURE_HISTORY_MESSAGES,
};

typedef struct Look {
    FollowedFile *file;
    NewMessages *messages;
    uint64_t message_count;
} Look;

static bool take_record(void *context, CaptureRecordKind kind, Bytes content) {
    Look *look = context;
    FollowedFile *file = look->file;
    CaptureMoment present;
    LoggedMessage message;
    if (!file->process)
        return true;
    if (kind == CAPTURE_RECORD_PRESENT && bytes_take(&content, &present, sizeof present)) {
        *LIST_PUSH(file->presents) = present;
    } else if (message_parse(&message, kind, content)) {
        look->message_count++;
        if (message.facts.at.ticks > file->process->last_listed_message)
            message_log_add(&look->messages->log, file->process, message, FOLD_EQUAL);
    }
    return true;
}

static int compare_presents(const void *left, const void *right) {
    return COMPARE(((const CaptureMoment *)left)->frame, ((const CaptureMoment *)right)->frame);
}

static void add_frame(FollowedFile *file, CaptureMoment present) {
    uint64_t start = process_ns(file->process, file->last_present.ticks);
    uint64_t end = process_ns(file->process, present.ticks);
    if (present.frame == file->next_frame && start <= end)
        *LIST_PUSH(file->frames.list) =
            (NewFrame){.number = present.frame, .start_ns = start, .duration_ns = end - start};
    else
        *LIST_PUSH(file->frames.gaps) =
            (FrameRange){.first = file->next_frame, .last = present.frame};
    file->last_present = present;
    file->next_frame = present.frame + 1;
}

/* An end that is missing, though history has not dropped it, is waited for until the next look. */
static void take_frames(FollowedFile *file, bool has_waited) {
    const CaptureMoment *horizon = &file->header.horizons[CAPTURE_HISTORY_FRAMES];
    LIST_SORT(file->presents, compare_presents);
    size_t kept = 0;
    uint32_t awaited = file->next_frame;
    for (size_t i = 0; i < file->presents.count; i++) {
        CaptureMoment present = file->presents.items[i];
        bool is_lost = (has_waited && file->next_frame == awaited) ||
                       (horizon->ticks && horizon->frame >= file->next_frame);
        if (present.frame == file->next_frame || (present.frame > file->next_frame && is_lost))
            add_frame(file, present);
        else if (present.frame > file->next_frame)
            file->presents.items[kept++] = present;
    }
    file->presents.count = kept;
}

static uint64_t count_messages(const CaptureHeader *header) {
    uint64_t count = 0;
    for (CaptureSeverity severity = 0; severity < CAPTURE_SEVERITY_COUNT; severity++)
        count += header->messages[severity];
    return count;
}

static void read_records(FollowedFile *file, const CaptureSource *source,
                         const CaptureHeader *before, NewMessages *messages) {
    Look look = {.file = file, .messages = messages};
    bool has_waited = file->presents.count > 0;
    if (!capture_tail_read(&file->tail, source, FOLLOWED_KINDS, take_record, &look))
        out_of_memory();
    if (!file->process)
        return;
    take_frames(file, has_waited);
    /* Otherwise a message that is counted and not read is only being written. */
    bool has_dropped = file->header.horizons[CAPTURE_HISTORY_MESSAGES].ticks >
                       before->latest[before->latest_index].ticks;
    uint64_t sent = count_messages(&file->header) - count_messages(before);
    if (has_dropped && sent > look.message_count)
        messages->dropped += sent - look.message_count;
}

static bool read_header(const CaptureSource *source, CaptureHeader *header) {
    char copy[sizeof *header];
    Bytes bytes = source->bytes;
    if (source->file) {
        bytes = (Bytes){.data = copy, .size = bytes.size < sizeof copy ? bytes.size : sizeof copy};
        bytes.size = os_file_read(source->file, 0, copy, bytes.size) ? bytes.size : 0;
    }
    return capture_read_header(bytes, header) == CAPTURE_READABLE;
}

static uint64_t make_stamp(const FollowedFile *file) {
    /* The clock may be read again while nothing happens. */
    CaptureHeader header = file->header;
    memset(header.latest, 0, sizeof header.latest);
    header.latest_index = 0;
    const uint64_t parts[] = {hash_bytes(&header, sizeof header), file->size, file->is_running,
                              file->tail.written, file->objects.stamp};
    return hash_bytes(parts, sizeof parts);
}

void followed_file_read(FollowedFile *file, const CaptureSource *source, bool is_running,
                        bool counts_objects, NewMessages *messages) {
    CaptureHeader header;
    bool is_readable = read_header(source, &header);
    /* What is known of its chunks does not hold for a file that was cut short or replaced. */
    if (source->bytes.size < file->size ||
        (file->is_readable && header.start_unix_ns != file->header.start_unix_ns))
        followed_file_free(file);
    CaptureHeader before = file->header;
    bool has_news = is_readable && (is_running || file->is_running);
    file->header = header;
    file->is_readable = is_readable;
    file->is_running = is_readable && is_running;
    file->size = source->bytes.size;
    file->frames.list.count = file->frames.gaps.count = 0;
    if (has_news)
        read_records(file, source, &before, messages);
    if (file->is_running && counts_objects)
        file->objects = capture_tail_count_objects(&file->tail, source);
    file->stamp = make_stamp(file);
}

void followed_file_look(FollowedFile *file, const char *path, bool counts_objects,
                        NewMessages *messages) {
    OsFile opened;
    uint64_t size = 0;
    bool is_open = os_file_open(&opened, path, false);
    /* The lock is tested first, so that if it is not held, all that is read is final. */
    bool is_running = is_open && os_file_is_locked(&opened);
    bool is_sized = is_open && os_file_size(&opened, &size) && size == (size_t)size;
    CaptureSource source = {.bytes = {.size = is_sized ? (size_t)size : 0},
                            .file = is_sized ? &opened : NULL};
    followed_file_read(file, &source, is_running, counts_objects, messages);
    if (is_open)
        os_file_close(&opened);
}

void followed_file_start_after(FollowedFile *file, const Process *process) {
    size_t count = process ? process->presents.count : 0;
    file->process = process;
    file->last_present = count ? process->presents.items[count - 1] : (CaptureMoment){0};
    file->next_frame = count ? file->last_present.frame + 1 : 0;
    file->presents.count = 0;
}

uint64_t followed_file_weight(const FollowedFile *file) {
    if (!file->tail.next_chunk)
        return file->size;
    return file->tail.written + file->objects.count * sizeof(CaptureLiveObject);
}

void followed_file_free(FollowedFile *file) {
    capture_tail_free(&file->tail);
    free(file->presents.items);
    free(file->frames.list.items);
    free(file->frames.gaps.items);
    *file = (FollowedFile){0};
}
