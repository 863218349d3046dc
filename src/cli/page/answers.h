/* Answers the questions that a served page asks about its capture. It keeps the capture as it last
 * read it, and follows it from there. One thread may use it at a time. */
#ifndef GPUNAMES_CLI_PAGE_ANSWERS_H
#define GPUNAMES_CLI_PAGE_ANSWERS_H

#include "cli/page/page.h"
#include "cli/page/pulse.h"

/* Set the first two, which are borrowed, and end with answers_free(). */
typedef struct Answers {
    const char *path;
    Suppressions *suppressions;
    Recording recording;
    uint64_t reading; /* It counts the readings. */
    Json data; /* It is empty until this reading is analysed, and whole once `draft` is over. */
    PageDraft draft;
    Follower follower;
    Updates updates;
} Answers;

typedef enum Answer {
    ANSWER_GIVEN,      /* The body is JSON. */
    ANSWER_UNKNOWN,    /* There is no such question, or the capture has no such thing. */
    ANSWER_UNREADABLE, /* The body says why the capture cannot be read. */
} Answer;

/* Returns the value of one of the question's arguments, or NULL. */
typedef const char *(*ArgumentFinder)(void *context, const char *name);

/* Reads the capture. Where that fails, the recording's problems say why. */
bool answers_open(Answers *answers);
/* Analyses what the overview needs before that is asked for, unless the capture is still being
 * written. */
void answers_prepare(Answers *answers);
/* docs/viewer.md lists the questions. It appends to `body`. */
Answer answers_give(Answers *answers, const char *question, ArgumentFinder find, void *context,
                    Text *body);
void answers_free(Answers *answers);

#endif
