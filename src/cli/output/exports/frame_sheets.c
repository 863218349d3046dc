#include "cli/output/exports/frame_sheets.h"
#include "analysis/frames/churn.h"
#include "analysis/frames/frame_causes.h"
#include "analysis/frames/frame_objects.h"
#include "model/object.h"
#include "model/stacks.h"

void frame_rows(RowSink *sink, const Process *process) {
    FrameTimes times;
    frame_times_make(&times, (Process *)process);
    FrameObjects *objects = frame_objects_count(&times);
    FrameExplainer explainer;
    frame_explainer_init(&explainer, &times, NULL);
    for (size_t i = 0; i < times.count; i++) {
        const FrameExplanation *explanation = frame_explain(&explainer, i);
        const Frame *frame = &explanation->frame;
        sink->number(sink, process->header.pid);
        sink->number(sink, frame->number);
        sink->number(sink, process_ns(process, process->presents.items[i].ticks));
        sink->number(sink, process->number);
        put_if(sink, frame->start_ns, frame->is_known);
        put_if(sink, frame->duration_ns, frame->is_known);
        put_if(sink, frame->usual_ns, frame->is_known && frame->number > 0);
        put_if(sink, frame->is_slow, frame->is_known);
        put_if(sink, explanation->gpu_ns, explanation->has_gpu_ns);
        put_if(sink, explanation->own_ns, explanation->has_calls);
        put_if(sink, objects[i].created, objects[i].knows_created);
        put_if(sink, objects[i].destroyed, objects[i].knows_destroyed);
        sink->end_row(sink);
    }
    frame_explainer_free(&explainer);
    free(objects);
    frame_times_free(&times);
}

static void cause_row(RowSink *sink, Process *process, uint32_t frame, const Cause *cause) {
    sink->number(sink, frame);
    put_string(sink, cause_kind_word(cause->kind));
    put_string(sink, cause->name);
    sink->number(sink, cause->ns);
    sink->number(sink, cause->usual_ns);
    put_string(sink, cause->type);
    put_if(sink, process_id_of(process, cause->object), cause->object != 0);
    put_if(sink, cause->object_count, cause->kind != CAUSE_GPU);
    put_if(sink, cause->thread, cause->kind != CAUSE_GPU);
    put_symbol(sink, process_site(process, cause->stack));
    sink->number(sink, process->number);
    sink->end_row(sink);
}

void cause_rows(RowSink *sink, const Process *process) {
    FrameTimes times;
    frame_times_make(&times, (Process *)process);
    FrameExplainer explainer;
    frame_explainer_init(&explainer, &times, NULL);
    for (size_t at = 0; at < times.count; at++) {
        const FrameExplanation *explanation = frame_explain(&explainer, at);
        for (size_t i = 0; i < explanation->causes.count; i++)
            cause_row(sink, times.process, explanation->frame.number,
                      &explanation->causes.items[i]);
    }
    frame_explainer_free(&explainer);
    frame_times_free(&times);
}

typedef struct CallSheet {
    RowSink *sink;
    Process *process;
} CallSheet;

static void call_row(void *context, const Call *call) {
    RowSink *sink = ((CallSheet *)context)->sink;
    Process *process = ((CallSheet *)context)->process;
    const CaptureCall *facts = &call->facts;
    uint64_t begin_ns = process_ns(process, call_begin_ticks(call));
    put_string(sink, call_kind_words[facts->kind]);
    sink->text(sink, call_object_name(process, call, &(bool){false}));
    put_string(sink, call_type_name(process, call));
    put_if(sink, process_id_of(process, facts->object), facts->object != 0);
    sink->number(sink, facts->end.frame);
    sink->number(sink, begin_ns);
    sink->number(sink, process_ns(process, facts->end.ticks) - begin_ns);
    sink->number(sink, facts->call_count);
    put_if(sink, (facts->flags & CAPTURE_CALL_CACHE_HIT) != 0,
           facts->flags & (CAPTURE_CALL_CACHE_HIT | CAPTURE_CALL_CACHE_MISS));
    sink->number(sink, facts->end.thread);
    put_string(sink, *facts->thread_name ? facts->thread_name : NULL);
    put_symbol(sink, process_site(process, facts->stack));
    sink->number(sink, process->number);
    sink->end_row(sink);
}

void call_rows(RowSink *sink, const Process *process) {
    calls_scan(process, call_row, &(CallSheet){.sink = sink, .process = (Process *)process});
}

void churn_rows(RowSink *sink, const Recording *recording) {
    Churn churn;
    churn_find(&churn, recording);
    for (size_t i = 0; i < churn.groups.count; i++) {
        const ChurningGroup *churning = &churn.groups.items[i];
        const Group *group = &churning->group;
        put_string(sink, object_type_name(group->first));
        put_string(sink, group->is_inferred ? NULL : group->pattern);
        put_string(sink, group->is_inferred ? group->pattern : NULL);
        sink->number(sink, group->count);
        sink->number(sink, group->bytes);
        put_if(sink, churning->span_frames, churning->span_frames > 0);
        sink->number(sink, churning->span_ns);
        put_symbol(sink, object_site(group->first));
        sink->number(sink, group->first->process->number);
        sink->end_row(sink);
    }
    churn_free(&churn);
}
