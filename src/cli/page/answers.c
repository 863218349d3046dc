#include "cli/page/answers.h"

enum {
    MOST_DIGITS = 18
};

void answers_free(Answers *answers) {
    follower_free(&answers->follower);
    updates_free(&answers->updates);
    page_draft_free(&answers->draft);
    recording_free(&answers->recording);
    json_finish(&answers->data);
}

static bool is_open(const Answers *answers) {
    return answers->recording.processes.count > 0;
}

/* A thorough poll comes first, so that what is recorded during the reading counts as a change. */
static void read_after_poll(Answers *answers) {
    page_draft_free(&answers->draft);
    recording_free(&answers->recording);
    text_clear(&answers->data.text);
    answers->data.needs_comma = false;
    updates_free(&answers->updates);
    recording_open(&answers->recording, answers->path, PAGE_PARTS);
    follower_start_after(&answers->follower, &answers->recording);
    answers->reading++;
}

bool answers_open(Answers *answers) {
    follower_poll(&answers->follower, answers->path, true);
    if (!is_open(answers) || follower_is_stale(&answers->follower) ||
        recording_was_cut(&answers->recording))
        read_after_poll(answers);
    return is_open(answers);
}

static void begin_analysis(Answers *answers) {
    if (answers->data.text.length)
        return;
    json_object(&answers->data, NULL);
    json_number(&answers->data, "reading", answers->reading);
    page_draft_begin(&answers->draft, &answers->data, &answers->recording, answers->suppressions);
}

/* Once all has been analysed, the overview gets all. */
static void write_data(Json *json, Answers *answers, bool is_for_overview) {
    begin_analysis(answers);
    if (answers->draft.times && !is_for_overview) {
        page_draft_finish(&answers->draft);
        json_end_line(&answers->data);
    }
    text_append(&json->text, must_string(&answers->data.text), answers->data.text.length);
    if (!answers->draft.times)
        return;
    json->needs_comma = true;
    page_draft_tables(&answers->draft, json);
    json_bool(json, "partial", true);
    json_end_line(json);
}

void answers_prepare(Answers *answers) {
    if (is_open(answers) && !recording_is_running(&answers->recording))
        begin_analysis(answers);
}

static bool parse_number(const char *text, uint64_t *number) {
    if (!text || !*text || strlen(text) > MOST_DIGITS || text[strspn(text, "0123456789")])
        return false;
    *number = strtoull(text, NULL, 10);
    return true;
}

static bool is_due(const Answers *answers) {
    return answers->updates.is_full || recording_was_cut(&answers->recording) ||
           follower_is_due(&answers->follower, answers->data.text.length);
}

static void follow(Answers *answers) {
    follower_poll(&answers->follower, answers->path, false);
    updates_add(&answers->updates, &answers->follower, answers->suppressions);
}

static void write_pulse(Json *json, Answers *answers, ArgumentFinder find, void *context) {
    uint64_t reading;
    uint64_t known;
    if (!parse_number(find(context, "reading"), &reading) || reading != answers->reading ||
        !parse_number(find(context, "updates"), &known))
        known = UINT64_MAX;
    follow(answers);
    json_object(json, NULL);
    json_number(json, "reading", answers->reading);
    json_bool(json, "due", is_due(answers));
    pulse_write(json, &answers->follower, &answers->updates, known);
    json_end_line(json);
}

/* A page that has an earlier reading than ours takes ours, unless the next is due. Two pages would
 * otherwise keep each other reading. */
static bool wants_reading(Answers *answers, ArgumentFinder find, void *context) {
    uint64_t reading;
    if (!answers->data.text.length || !parse_number(find(context, "after"), &reading) ||
        reading == answers->reading)
        return true;
    follow(answers);
    return is_due(answers);
}

/* These are about the data that the page has, so they do not read the capture again. */
static bool write_detail(Json *json, Recording *recording, bool is_frame, ArgumentFinder find,
                         void *context) {
    uint64_t process;
    uint64_t first;
    uint64_t last;
    if (!parse_number(find(context, "process"), &process) ||
        !parse_number(find(context, is_frame ? "frame" : "from"), &first))
        return false;
    return is_frame ? page_frame_data(json, recording, process, first)
                    : parse_number(find(context, "to"), &last) &&
                          page_memory_data(json, recording, process, first, last);
}

Answer answers_give(Answers *answers, const char *question, ArgumentFinder find, void *context,
                    Text *body) {
    bool is_overview = strcmp(question, "overview.json") == 0;
    bool is_data = is_overview || strcmp(question, "data.json") == 0;
    bool is_frame = strcmp(question, "frame.json") == 0;
    bool is_detail = is_frame || strcmp(question, "memory.json") == 0;
    if ((is_data ? wants_reading(answers, find, context) : is_detail && !is_open(answers)) &&
        !answers_open(answers)) {
        const StringList *problems = &answers->recording.problems;
        text_append_string(body, problems->count ? problems->items[0] : "cannot read the capture");
        return ANSWER_UNREADABLE;
    }
    size_t length = body->length;
    Json json = {.text = *body};
    bool is_known = true;
    if (is_data)
        write_data(&json, answers, is_overview);
    else if (strcmp(question, "pulse.json") == 0)
        write_pulse(&json, answers, find, context);
    else
        is_known = is_detail && write_detail(&json, &answers->recording, is_frame, find, context);
    *body = json.text;
    if (is_detail && recording_was_cut(&answers->recording)) {
        body->length = length;
        text_append_string(body, "the capture was cut short or overwritten since it was read");
        return ANSWER_UNREADABLE;
    }
    return is_known ? ANSWER_GIVEN : ANSWER_UNKNOWN;
}
