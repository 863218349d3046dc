#include "cli/output/frames/outline_threads.h"
#include "analysis/frames/stuck_threads.h"
#include "base/units.h"

#include "model/stacks.h"
#include "symbols/function_names.h"

#include <inttypes.h>

enum {
    MOST_THREADS = 4,
    MOST_STACK_LINES = 12
};

static void outline_stack(Outline *outline, const Process *process, uint32_t stack) {
    size_t count;
    const Symbol *symbols = process_stack((Process *)process, stack, &count);
    Text line = {0};
    for (size_t i = 0; i < count && i < MOST_STACK_LINES; i++) {
        text_clear(&line);
        symbol_describe_place(&symbols[i], &line);
        text_append_string(&line, symbols[i].function ? "  " : "");
        if (symbols[i].function)
            function_shorten(symbols[i].function, &line);
        outline_add(outline, 2, TONE_FAINT, "%s", must_string(&line));
        if (symbols[i].function && strcmp(symbols[i].function, "main") == 0)
            break;
    }
    text_free(&line);
}

static void outline_thread(Outline *outline, const Process *process, const StuckThread *thread) {
    const CaptureThreadWait *facts = &thread->facts;
    outline_add(outline, 0, TONE_HEADING,
                "wait: thread %u%s%s%s waited %s (frame %u, %s into the run)", facts->at.thread,
                *facts->thread_name ? " \"" : "", facts->thread_name,
                *facts->thread_name ? "\"" : "", duration_text(facts->waited_ns).text,
                facts->at.frame, duration_text(process_ns(process, facts->at.ticks)).text);
    Bytes list = thread->unmet;
    for (CaptureUnmet unmet; bytes_take(&list, &unmet, sizeof unmet);) {
        const Object *object = process_object(process, unmet.wait.id);
        const char *value = unmet.wait.value
                                ? arena_printf(&outline->arena, " = %" PRIu64 " (now %" PRIu64 ")",
                                               unmet.wait.value, unmet.current)
                                : "";
        outline_add(outline, 1, TONE_BAD, "for %s%s, which no submitted work would signal",
                    outline_mention(outline, object), value)
            ->object = object;
    }
    outline_stack(outline, process, facts->stack);
    if (thread->state != CAPTURE_WAIT_STUCK)
        outline_add(outline, 1, TONE_PLAIN, "it %s after %s",
                    thread->state == CAPTURE_WAIT_SIGNALLED ? "went on" : "gave up",
                    duration_text(thread->ended_after_ns).text);
    else
        outline_add(outline, 1, TONE_PLAIN, "%s",
                    process->is_running ? "another thread may yet submit that work, or signal it"
                                        : "it was not seen to go on");
}

void outline_stuck_threads(Outline *outline, const Process *process) {
    StuckThreads stuck;
    stuck_threads_find(&stuck, process);
    for (size_t i = 0; i < stuck.list.count && i < MOST_THREADS; i++)
        outline_thread(outline, process, &stuck.list.items[i]);
    if (stuck.list.count > MOST_THREADS)
        outline_add(outline, 0, TONE_FAINT, "the messages tell of %s",
                    counted(stuck.list.count - MOST_THREADS, "other wait").text);
    stuck_threads_free(&stuck);
}
