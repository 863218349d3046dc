#include "cli/page/answers.h"
#include "cli/page/page.h"
#include "cli/page/pulse.h"

enum {
    MOST_DIGITS = 18
};

void answers_free(Answers *answers) {
    recording_free(&answers->recording);
    text_free(&answers->data);
    answers->data = (Text){0};
}

static bool refresh(Answers *answers, Text *body) {
    /* It is taken first, so that what is recorded during the reading counts as a change. */
    uint64_t stamp = pulse_take(answers->path, &answers->recording, &answers->last_headers).stamp;
    if (answers->data.length && stamp == answers->stamp)
        return true;
    answers_free(answers);
    Recording *recording = &answers->recording;
    if (!recording_open(recording, answers->path, PAGE_PARTS)) {
        text_append_string(body, recording->problems.count ? recording->problems.items[0]
                                                           : "cannot read the capture");
        return false;
    }
    Json json = {0};
    page_data(&json, recording, answers->suppressions);
    answers->data = json.text;
    answers->stamp = stamp;
    return true;
}

static void write_pulse(Json *json, Answers *answers) {
    Pulse pulse = pulse_take(answers->path, &answers->recording, &answers->last_headers);
    json_object(json, NULL);
    json_handle(json, "stamp", pulse.stamp);
    json_bool(json, "running", pulse.is_running);
    json_number(json, "frames", pulse.frames);
    json_number(json, "bytes", pulse.bytes);
    json_end_line(json);
}

static bool parse_number(const char *text, uint64_t *number) {
    if (!text || !*text || strlen(text) > MOST_DIGITS || text[strspn(text, "0123456789")])
        return false;
    *number = strtoull(text, NULL, 10);
    return true;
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
    bool is_data = strcmp(question, "data.json") == 0;
    bool is_frame = strcmp(question, "frame.json") == 0;
    bool is_detail = is_frame || strcmp(question, "memory.json") == 0;
    if ((is_data || (is_detail && !answers->data.length)) && !refresh(answers, body))
        return ANSWER_UNREADABLE;
    Json json = {.text = *body};
    bool is_known = true;
    if (is_data)
        text_append(&json.text, must_string(&answers->data), answers->data.length);
    else if (strcmp(question, "pulse.json") == 0)
        write_pulse(&json, answers);
    else
        is_known = is_detail && write_detail(&json, &answers->recording, is_frame, find, context);
    *body = json.text;
    return is_known ? ANSWER_GIVEN : ANSWER_UNKNOWN;
}
