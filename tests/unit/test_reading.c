/* What happens to a capture between two of a reader's steps. This process records it. */
#include "cli/page/answers.h"
#include "cli/page/page.h"
#include "os/file_read.h"
#include "os/host.h"
#include "track/messages.h"
#include "track/names.h"
#include "track/scope.h"

#include "unit.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    OBJECTS = 1000,
    FRAMES = 20000
};

static char folder[] = "reading-XXXXXX";
static Arena arena;
static const char *running, *copy, *moved;
static Text content;

/* The action comes before the read with that number, which fails unless it returns true. */
static struct {
    size_t count, chosen;
    bool (*action)(void);
} reads;

/* It takes the place of the library's. */
bool os_file_read(const OsFile *file, uint64_t offset, void *bytes, size_t size) {
    if (++reads.count == reads.chosen && !reads.action())
        return false;
    return pread((int)file->handle, bytes, size, (off_t)offset) == (ssize_t)size;
}

static void before_read(size_t number, bool (*action)(void)) {
    reads.count = 0;
    reads.chosen = number;
    reads.action = action;
}

static bool cut_to_nothing(void) {
    return truncate(copy, 0) == 0;
}

static bool cut_in_half(void) {
    return truncate(copy, (off_t)content.length / 2) == 0;
}

static bool fail_to_read(void) {
    return false;
}

/* As `cp` does, it keeps the file and replaces what is in it. */
static void write_copy(void) {
    FILE *stream = fopen(copy, "wb");
    assert_int_equal(fwrite(content.bytes, 1, content.length, stream), content.length);
    fclose(stream);
}

static void describe_types(void) {
    tracker_define_type(1, "Thing", CAPTURE_ROLE_OTHER, CAPTURE_WORDS_NONE);
}

static void end_frames(size_t count) {
    while (count--)
        tracker_end_frame((FrameEnd){.source = CAPTURE_FRAME_PRESENT, .place = 1});
}

static void send(const char *id) {
    Message message = {.facts = {.severity = CAPTURE_SEVERITY_WARNING}};
    message_add_text(&message, CAPTURE_BLOCK_MESSAGE_ID, id);
    message_record(&message);
}

static int record(void **state) {
    static const TrackedApi api = {.api = CAPTURE_API_VULKAN, .describe = describe_types};
    Settings settings = {.max_size = 256 << 20};
    snprintf(settings.output, sizeof settings.output, "%s", mkdtemp(folder));
    assert_true(tracker_start(&api, &settings));
    Scope scope = scope_open();
    for (uint64_t i = 1; i <= OBJECTS; i++) {
        ObjectKey key = {.handle = i, .type = 1, .scope = scope};
        object_create(&(ObjectInfo){.key = key});
        object_set_name(key, "thing", strlen("thing"));
    }
    end_frames(10);
    send("first");
    Recording recording;
    assert_true(recording_open(&recording, folder, 0));
    const Process *process = recording.processes.items[0];
    running = arena_string(&arena, process->path);
    text_append(&content, process->file.data, process->file.size);
    recording_free(&recording);
    copy = arena_printf(&arena, "%s/copy", folder);
    moved = arena_printf(&arena, "%s/moved", folder);
    return 0;
}

static int remove_files(void **state) {
    os_file_remove(running);
    os_file_remove(copy);
    os_file_remove(moved);
    text_free(&content);
    arena_free(&arena);
    return !os_folder_remove(folder);
}

static void analyse(Recording *recording) {
    Json json = {0};
    Suppressions suppressions = {0};
    page_data(&json, recording, &suppressions);
    suppressions_free(&suppressions);
    json_finish(&json);
}

/* Returns whether the problems have that text. */
static bool finds(Recording *recording, const char *text) {
    bool has_text = false;
    if (recording->processes.count)
        analyse(recording);
    for (size_t i = 0; i < recording->problems.count; i++)
        has_text |= strstr(recording->problems.items[i], text) != NULL;
    assert_int_equal(recording_is_whole(recording), !recording->problems.count);
    recording_free(recording);
    return has_text;
}

static void a_file_that_is_cut_at_any_step_is_a_problem(void **state) {
    Recording recording;
    write_copy();
    before_read(0, NULL);
    assert_true(recording_open(&recording, copy, PAGE_PARTS));
    size_t loading = reads.count;
    assert_false(finds(&recording, ""));
    size_t all = reads.count;
    assert_true(0 < loading && loading < all);
    for (size_t number = 1; number <= 2 * all; number++) {
        size_t step = (number + 1) / 2;
        write_copy();
        before_read(step, number % 2 ? cut_to_nothing : cut_in_half);
        recording_open(&recording, copy, PAGE_PARTS);
        /* While it is loaded there is still time to read it afresh. */
        assert_true(finds(&recording, step <= loading ? "is truncated" : "was cut short"));
    }
}

/* A new run into the same folder moves the files of the last. */
static void a_file_that_is_moved_is_read_on(void **state) {
    for (int is_cut = 0; is_cut < 2; is_cut++) {
        Recording recording;
        write_copy();
        assert_true(recording_open(&recording, copy, PAGE_PARTS));
        assert_true(os_file_rename(copy, moved));
        assert_true(!is_cut || truncate(moved, CAPTURE_CHUNK_SIZE) == 0);
        assert_int_equal(finds(&recording, is_cut ? "was cut short" : ""), is_cut);
    }
}

static void a_file_that_another_run_overwrites_is_a_problem(void **state) {
    Recording recording;
    write_copy();
    assert_true(recording_open(&recording, copy, PAGE_PARTS));
    content.bytes[offsetof(CaptureHeader, start_unix_ns)] ^= 1;
    write_copy();
    assert_true(finds(&recording, "overwritten"));
}

static void a_read_that_fails_is_repeated_or_is_a_problem(void **state) {
    Recording recording;
    write_copy();
    before_read(0, NULL);
    assert_true(recording_open(&recording, copy, PAGE_PARTS));
    size_t loading = reads.count;
    assert_false(finds(&recording, ""));
    for (size_t step = reads.count; step > 0; step--) {
        before_read(step, fail_to_read);
        assert_true(recording_open(&recording, copy, PAGE_PARTS));
        assert_true(step > loading || reads.count > loading);
        assert_int_equal(finds(&recording, step > loading ? "a read failed" : ""), step > loading);
    }
}

static void a_mapping_of_a_library_that_is_cut_is_an_error_and_no_signal(void **state) {
    Recording recording;
    write_copy();
    assert_true(recording_open(&recording, copy, 0));
    pid_t child = fork();
    if (!child) {
        const volatile char *mapping =
            mmap(NULL, 1, PROT_READ, MAP_SHARED, open(copy, O_RDONLY), 0);
        _exit(cut_to_nothing() ? *mapping + 3 : 2);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFEXITED(status) && WEXITSTATUS(status) == 1);
    recording_free(&recording);
}

static const char *find_argument(void *context, const char *name) {
    return strcmp(name, "process") == 0 ? "0" : strcmp(name, "frame") == 0 ? "5" : NULL;
}

static void assert_answer(Answers *answers, const char *question, Answer expected,
                          const char *text) {
    Text body = {0};
    assert_int_equal(answers_give(answers, question, find_argument, NULL, &body), expected);
    assert_non_null(strstr(must_string(&body), text));
    text_free(&body);
}

static void the_server_reads_afresh_what_was_cut(void **state) {
    Suppressions suppressions = {0};
    Answers answers = {.path = copy, .suppressions = &suppressions};
    write_copy();
    assert_answer(&answers, "data.json", ANSWER_GIVEN, "\"problems\":[]");
    assert_true(cut_to_nothing());
    assert_answer(&answers, "frame.json", ANSWER_UNREADABLE, "was cut short");
    /* The file is then as it was, so a poll alone would find nothing new. */
    write_copy();
    assert_answer(&answers, "pulse.json", ANSWER_GIVEN, "\"due\":true");
    assert_answer(&answers, "data.json", ANSWER_GIVEN, "\"problems\":[]");
    assert_answer(&answers, "frame.json", ANSWER_GIVEN, "\"frame\":5,");
    answers_free(&answers);
    suppressions_free(&suppressions);
}

static void a_message_is_in_the_reading_or_is_new_but_not_both(void **state) {
    Follower follower = {0};
    Recording recording;
    follower_poll(&follower, folder, true);
    assert_true(recording_open(&recording, folder, PAGE_PARTS));
    follower_start_after(&follower, &recording);
    /* The reading takes the program to be this far, and the message then comes later. */
    recording.processes.items[0]->last_ticks = os_ticks() - 1;
    send("listed");
    analyse(&recording);
    send("new");
    follower_poll(&follower, folder, false);
    const MessageLog *log = &follower.messages.log;
    assert_int_equal(log->list.count, 1);
    assert_memory_equal(log->list.items[0].id.data, "new", strlen("new"));
    follower_free(&follower);
    recording_free(&recording);
}

static bool count_frame(void *count, CaptureRecordKind kind, Bytes bytes) {
    *(size_t *)count += kind == CAPTURE_RECORD_PRESENT;
    return true;
}

static void records_are_found_where_the_file_has_grown_during_a_poll(void **state) {
    OsFile file;
    uint64_t size = 0;
    assert_true(os_file_open(&file, running, false) && os_file_size(&file, &size));
    CaptureSource source = {.bytes = {.size = (size_t)size}, .file = &file};
    CaptureTail tail = {0};
    size_t seen = 0;
    size_t ended = 0;
    const unsigned kinds = 1 << CAPTURE_HISTORY_FRAMES;
    assert_true(capture_tail_read(&tail, &source, kinds, count_frame, &seen));
    for (; size == source.bytes.size; ended += FRAMES) {
        assert_true(os_file_size(&file, &size));
        end_frames(FRAMES);
    }
    end_frames(ended);
    assert_true(capture_tail_read(&tail, &source, kinds, count_frame, &seen));
    assert_int_equal(seen, 2 * ended);
    capture_tail_free(&tail);
    os_file_close(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_that_is_cut_at_any_step_is_a_problem),
        cmocka_unit_test(a_file_that_is_moved_is_read_on),
        cmocka_unit_test(a_file_that_another_run_overwrites_is_a_problem),
        cmocka_unit_test(a_read_that_fails_is_repeated_or_is_a_problem),
        cmocka_unit_test(a_mapping_of_a_library_that_is_cut_is_an_error_and_no_signal),
        cmocka_unit_test(the_server_reads_afresh_what_was_cut),
        cmocka_unit_test(a_message_is_in_the_reading_or_is_new_but_not_both),
        cmocka_unit_test(records_are_found_where_the_file_has_grown_during_a_poll),
    };
    return cmocka_run_group_tests(tests, record, remove_files);
}
