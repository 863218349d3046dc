#include "analysis/labels/advice.h"
#include "base/units.h"
#include "capture/format_direct3d.h"
#include "cli/output/frames/outline_threads.h"
#include "cli/output/outline.h"
#include "model/object.h"
#include "model/options.h"

#include <inttypes.h>

/* Past this many labels in a batch, those far from where the GPU stands are counted, not listed. */
enum {
    FEW_LABELS = 40,
    NEIGHBOURS = 3
};

/* States are shown only for work in flight. For the last submissions, the heading says it all. */
static const char *shown_state(const Crash *crash, WorkState state) {
    return crash->source <= CRASH_FROM_PROGRESS ? work_state_words[state] : NULL;
}

static void outline_ending(Outline *outline, const Process *process) {
    const CaptureHeader *header = &process->header;
    const char *how = "ended without running its exit handlers: it was killed, or it crashed";
    if (process->is_running)
        how = "is still running";
    else if (header->end == CAPTURE_END_EXITED)
        how = "exited";
    else if (header->end == CAPTURE_END_EXIT_STATUS)
        how = arena_printf(&outline->arena, "exited with status %u", header->end_code);
    else if (header->end == CAPTURE_END_SIGNAL)
        how = arena_printf(&outline->arena, "was ended by signal %u", header->end_code);
    outline_add(outline, 0, TONE_PLAIN, "%s (pid %u) %s, in frame %u", header->program, header->pid,
                how, header->frames);
}

static void outline_incident(Outline *outline, const Crash *crash) {
    const Incident *incident = crash->incident;
    const Object *object = process_object(crash->process, incident->facts.object);
    const char *who = outline_mention(outline, object);
    const char *when =
        arena_printf(&outline->arena, "frame %u, %s into the run", incident->facts.at.frame,
                     duration_text(process_ns(crash->process, incident->facts.at.ticks)).text);
    Bytes blocks = incident->blocks;
    Block command = {0};
    blocks_next(&blocks, CAPTURE_BLOCK_DETAIL, NULL, 0, &command);
    if (incident->facts.kind == CAPTURE_INCIDENT_LOST)
        outline_add(outline, 0, TONE_BAD, "device lost: %s, first reported by %s (%s)", who,
                    outline_excerpt(outline, command.content), when);
    else if (incident->facts.kind == CAPTURE_INCIDENT_HANG)
        outline_add(outline, 0, TONE_BAD, "hang: %s made no progress for %s (%s)", who,
                    duration_text(incident->facts.stalled_ns).text, when);
    else
        outline_add(outline, 0, TONE_HEADING, "wait: %s waited %s for a %s (%s)", who,
                    duration_text(incident->facts.stalled_ns).text,
                    crash->process->header.api == CAPTURE_API_DIRECT3D ? "fence" : "semaphore",
                    when);
    outline->lines.items[outline->lines.count - 1].object = object;
    if (incident->has_resumed)
        outline_add(outline, 1, TONE_PLAIN, "it went on after %s",
                    duration_text(incident->resumed_after_ns).text);
    blocks = incident->blocks;
    for (Block line; blocks_next(&blocks, CAPTURE_BLOCK_REMOVAL, NULL, 0, &line);)
        outline_add(outline, line.aux ? 2 : 1, TONE_PLAIN, "%s",
                    outline_excerpt(outline, line.content));
    outline_faults(outline, crash);
}

static void outline_sync(Outline *outline, const Crash *crash, const Work *work, Block block) {
    CaptureSync sync;
    if (!bytes_take(&block.content, &sync, sizeof sync))
        return;
    const Object *object = process_object(crash->process, sync.id);
    const char *value = sync.value ? arena_printf(&outline->arena, " = %" PRIu64, sync.value) : "";
    Bytes list = work->unmet;
    for (CaptureUnmet unmet;
         block.kind == CAPTURE_BLOCK_WAIT && bytes_take(&list, &unmet, sizeof unmet);) {
        if (unmet.wait.id == sync.id) {
            outline_add(outline, 2, TONE_BAD, "is waiting for %s%s, which is at %" PRIu64,
                        outline_mention(outline, object), value, unmet.current)
                ->object = object;
            return;
        }
    }
    outline_add(outline, 2, TONE_PLAIN, "%s %s%s",
                block.kind == CAPTURE_BLOCK_WAIT ? "waits for" : "signals",
                outline_mention(outline, object), value)
        ->object = object;
}

static bool is_worth_a_line(const Crash *crash, const Work *work, size_t index) {
    const WorkLabel *labels = crash->labels.items;
    if (work->end_label - work->first_label <= FEW_LABELS || labels[index].state == WORK_RUNNING ||
        index < work->first_label + NEIGHBOURS)
        return true;
    if (labels[index].state == WORK_UNKNOWN && work->state != WORK_UNKNOWN)
        return true;
    for (size_t near = index - NEIGHBOURS; near <= index + NEIGHBOURS; near++)
        if (near >= work->end_label || labels[near].state != labels[index].state)
            return true;
    return false;
}

static const char *remark_on(Outline *outline, const LabelStep *step) {
    if (step->automatic)
        return arena_printf(&outline->arena, " (automatic %s)", automatic_word(step->automatic));
    return step->kind == STEP_INSERT ? " (inserted)" : "";
}

/* Lists the labels that were recorded before `end`, a place in the batch's record. */
static void outline_labels(Outline *outline, const Crash *crash, const Work *work, size_t *next,
                           const char *end) {
    uint64_t skipped = 0;
    for (;; ++*next) {
        const WorkLabel *label = *next < work->end_label ? &crash->labels.items[*next] : NULL;
        bool is_ours = label && label->step.place <= end;
        if (is_ours && !is_worth_a_line(crash, work, *next)) {
            skipped++;
            continue;
        }
        if (skipped)
            outline_add(outline, 3, TONE_FAINT, "(%s)", counted(skipped, "more label").text)
                ->state = shown_state(crash, crash->labels.items[*next - 1].state);
        skipped = 0;
        if (!is_ours)
            return;
        outline_add(outline, 3 + label->step.depth,
                    label->state == WORK_RUNNING ? TONE_HEADING : TONE_PLAIN, "%s%s",
                    outline_excerpt(outline, label->step.text), remark_on(outline, &label->step))
            ->state = shown_state(crash, label->state);
    }
}

static void outline_work(Outline *outline, const Crash *crash, const Work *work) {
    outline_add(outline, 1, TONE_PLAIN, "submission at %s, frame %u",
                duration_text(process_ns(crash->process, work->event.at.ticks)).text,
                work->event.at.frame)
        ->state = shown_state(crash, work->state);
    size_t next = work->first_label;
    Bytes blocks = {.data = work->record.data + sizeof work->event,
                    .size = work->record.size - sizeof work->event};
    bool has_open_labels = false;
    for (Block block; bytes_take_block(&blocks, &block);) {
        uint64_t id;
        if (block.kind == CAPTURE_BLOCK_OPEN_QUEUE_LABEL)
            outline_add(outline, 2, TONE_PLAIN, "in queue label \"%s\"",
                        outline_excerpt(outline, block.content));
        if (block.kind == CAPTURE_BLOCK_OPEN_COMMAND_LABEL && !has_open_labels)
            outline_add(outline, 2, TONE_PLAIN, "open from earlier submissions");
        has_open_labels |= block.kind == CAPTURE_BLOCK_OPEN_COMMAND_LABEL;
        if (block.kind < CAPTURE_BLOCK_COMMAND_BUFFER || block.kind > CAPTURE_BLOCK_SIGNAL)
            continue;
        outline_labels(outline, crash, work, &next, block.content.data);
        if (block.kind != CAPTURE_BLOCK_COMMAND_BUFFER) {
            outline_sync(outline, crash, work, block);
        } else if (bytes_take(&block.content, &id, sizeof id)) {
            const Object *commands = process_object(crash->process, id);
            outline_add(outline, 2, TONE_PLAIN, "%s", outline_mention(outline, commands))->object =
                commands;
        }
    }
    outline_labels(outline, crash, work, &next, blocks.data);
}

static void outline_advice(Outline *outline, const Crash *crash) {
    bool has_candidates = false;
    for (size_t i = 0; i < crash->labels.count; i++)
        has_candidates |= crash->labels.items[i].state == WORK_UNKNOWN;
    if (crash->work_left_out)
        outline_add(outline, 0, TONE_FAINT, "and %s behind those",
                    counted(crash->work_left_out, "more submission").text);
    if (crash->work.count && crash->source != CRASH_ALL_FINISHED &&
        process_needs_passes(crash->process))
        outline_add(outline, 0, TONE_FAINT,
                    "no command buffer has a label: with --breadcrumbs, " PASSES_ADVICE);
    if (!has_candidates || !process_supports_option(crash->process, CAPTURE_OPTION_BREADCRUMBS))
        return;
    outline_add(outline, 0, TONE_FAINT, "%s",
                crash->process->header.options & CAPTURE_OPTION_BREADCRUMBS
                    ? "The unknown labels are the candidates: no mark could be placed among them, "
                      "as inside a render pass."
                    : "run --breadcrumbs tells which of these finished");
}

void outline_crash(Outline *outline, const Crash *crash) {
    static const char *const titles[] = {[CRASH_FROM_INCIDENT] = "in flight",
                                         [CRASH_FROM_PROGRESS] = "in flight when last seen",
                                         [CRASH_ALL_FINISHED] = "last submissions, all finished,",
                                         [CRASH_WAS_NOT_FOLLOWED] = "last submissions"};
    if (crash->incident)
        outline_incident(outline, crash);
    if (crash->incidents.count > (crash->incident != NULL))
        outline_add(
            outline, 0, TONE_FAINT, "the messages tell of %s",
            counted(crash->incidents.count - (crash->incident != NULL), "other stall").text);
    outline_stuck_threads(outline, crash->process);
    outline_ending(outline, crash->process);
    outline_drivers(outline, crash);
    if (!crash->work.count)
        outline_add(outline, 0, TONE_FAINT, "the capture has no submission");
    for (size_t i = 0; i < crash->work.count; i++) {
        const Work *work = &crash->work.items[i];
        const Object *queue = process_object(crash->process, work->event.queue);
        if (i == 0 || work[-1].event.queue != work->event.queue)
            outline_add(outline, 0, TONE_HEADING, "%s on %s", titles[crash->source],
                        outline_mention(outline, queue))
                ->object = queue;
        outline_work(outline, crash, work);
    }
    outline_advice(outline, crash);
}
